const special = /[&<>"\t\n\r]|[^\x20-\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/gu;
const entities: Record<string, string> = {
  '&': '&amp;',
  '<': '&lt;',
  '>': '&gt;',
  '"': '&quot;',
  '\t': '&#9;',
  '\n': '&#10;',
  '\r': '&#13;',
};

/** Characters that XML has no way to write are left out. */
export const escaped = (value: unknown) =>
  typeof value === 'string' ? value.replace(special, (character) => entities[character] ?? '') : String(value);

type Scalar = string | number | boolean | undefined;
type Attributes = Record<string, Scalar>;

export const declaration = '<?xml version="1.0" encoding="UTF-8"?>\n';

const opening = (name: string, attributes: Attributes) =>
  Object.entries(attributes).reduce(
    (tag, [key, value]) => (value === undefined ? tag : `${tag} ${key}="${escaped(value)}"`),
    `<${name}`,
  );

/** An element that holds text. Without a value it is left out. */
export const text = (name: string, value: Scalar, attributes: Attributes = {}) =>
  value === undefined ? '' : `${opening(name, attributes)}>${escaped(value)}</${name}>\n`;

/** An element that holds others, which these functions have made. */
export function element(name: string, attributes: Attributes, children: (string | false | undefined)[] = []) {
  const content = children.filter(Boolean).join('');
  return `${opening(name, attributes)}${content ? `>\n${content}</${name}>` : '/>'}\n`;
}
