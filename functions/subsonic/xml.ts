// Subsonic's JSON is its XML, spelt another way: a scalar is an attribute, a list is a repeated element, and
// `value` is the text.

/** The few answers whose scalars are elements. */
const holdsElements = new Set(['albumInfo', 'artistInfo', 'artistInfo2']);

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
const escaped = (value: unknown) =>
  typeof value === 'string' ? value.replace(special, (character) => entities[character] ?? '') : String(value);

export function toXml(name: string, node: unknown): string {
  if (Array.isArray(node)) return node.map((each) => toXml(name, each)).join('');
  if (typeof node !== 'object' || node === null) return `<${name}>${escaped(node)}</${name}>`;

  let attributes = '';
  let content = '';
  for (const [key, value] of Object.entries(node)) {
    if (value === undefined) continue;
    if (key === 'value') content += escaped(value);
    // Copies of the schema differ on whether a genre's name is its text or an attribute, so it is both.
    if (key === 'value' && name !== 'genre') continue;
    if (typeof value === 'object' || holdsElements.has(name)) content += toXml(key, value);
    else attributes += ` ${key}="${escaped(value)}"`;
  }
  return content ? `<${name}${attributes}>${content}</${name}>` : `<${name}${attributes}/>`;
}
