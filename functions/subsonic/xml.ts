// Subsonic's JSON is its XML, spelt another way: a scalar is an attribute, a list is a repeated element, and
// `value` is the text.
import { escaped } from '../../shared/xml/write.ts';

/** The few answers whose scalars are elements. */
const holdsElements = new Set(['albumInfo', 'artistInfo', 'artistInfo2']);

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
