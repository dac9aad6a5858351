// Reads XML as publishers write it, which is often not well-formed. It expands no entity that a document declares.
import { decodeHTMLStrict } from 'entities';
import { Parser } from 'htmlparser2';
import { decodeText } from '../decode-text.ts';

export interface Element {
  /** In lower case. A known namespace has its usual prefix, whatever the document calls it. */
  name: string;
  attributes: Record<string, string>;
  children: Element[];
  /** What stands between its tags. Markup that the author forgot to escape is kept. */
  text: string;
}

export class TooDeep extends Error {}

const maxDepth = 2000;

const prefixes: [RegExp, string][] = [
  [/itunes\.com\/dtds/i, 'itunes:'],
  [/podcastindex/i, 'podcast:'],
  [/podlove\.org\/simple-chapters/, 'psc:'],
  [/yahoo\.com\/mrss/, 'media:'],
  [/w3\.org\/2005\/Atom/, 'atom:'],
  [/rss\/1\.0\/modules\/content/, 'content:'],
  [/purl\.org\/dc\/elements/, 'dc:'],
];

export function decodeXml(bytes: Uint8Array, charset?: string): string {
  const declared = /<\?xml[^>]*encoding=["']([\w-]+)/i.exec(Buffer.from(bytes.subarray(0, 1000)).toString('latin1'));
  return decodeText(bytes, declared?.[1] ?? charset);
}

/** Returns the first element with one of these names, wherever it stands. */
export function readXml(given: string, rootNames: string[]): Element | undefined {
  // A < that can begin no tag is text, as in "I <3 NY".
  const source = given.replace(/<!\[CDATA\[.*?(?:\]\]>|$)|<(?![\p{L}_/!?])/gsu, (match) =>
    match === '<' ? '&lt;' : match,
  );
  // Tags that are never closed can put the whole document into the text of each.
  let budget = 8 * source.length;
  function textWithinBudget(inside: string) {
    budget -= inside.length;
    if (budget < 0) throw new TooDeep('too many of its tags are never closed');
    return textOf(inside);
  }
  const usualPrefixes = new Map<string, string>();
  const open: (Element & { textStart: number })[] = [];
  let root: Element | undefined;

  const parser = new Parser(
    {
      onopentag(given, raw) {
        const attributes: Record<string, string> = {};
        for (const [name, value] of Object.entries(raw)) {
          attributes[name] = decodeHTMLStrict(value).trim();
          const usual = name.startsWith('xmlns:') && prefixes.find(([uri]) => uri.test(value))?.[1];
          if (usual) usualPrefixes.set(`${name.slice('xmlns:'.length)}:`, usual);
        }
        const name = given.replace(/^.+:/, (prefix) => usualPrefixes.get(prefix) ?? prefix);
        const element = { name, attributes, children: [], text: '', textStart: parser.endIndex + 1 };
        if (rootNames.includes(name)) root ??= element;
        open.at(-1)?.children.push(element);
        if (open.push(element) > maxDepth) throw new TooDeep(`its elements lie more than ${maxDepth} deep`);
      },
      onclosetag() {
        const element = open.pop();
        if (!element) return;
        const inside = source.slice(element.textStart, Math.max(element.textStart, parser.startIndex));
        // Worked out when it is asked for: the text of an outer element is the whole document.
        Object.defineProperty(element, 'text', { get: () => textWithinBudget(inside) });
      },
    },
    { xmlMode: true, decodeEntities: false, lowerCaseTags: true, lowerCaseAttributeNames: true },
  );
  parser.end(source);
  return root;
}

const textOf = (inside: string) =>
  inside
    .replace(/<!\[CDATA\[(.*?)(?:\]\]>|$)|<!--.*?(?:-->|$)|&#?\w{1,32};/gs, (match, verbatim?: string) =>
      match.startsWith('&') ? decodeHTMLStrict(match) : (verbatim ?? ''),
    )
    .trim();

export const childrenOf = (parent: Element | undefined, ...names: string[]) =>
  names.flatMap((name) => parent?.children.filter((child) => child.name === name) ?? []);

/** The text of the first of these children that has any. */
export const textIn = (parent: Element | undefined, ...names: string[]) =>
  childrenOf(parent, ...names)
    .values()
    .map(({ text }) => text)
    .find(Boolean);

/** At any depth, since one tag that is never closed puts all that follows inside it. */
export function descendantsOf(root: Element, names: string[]): Element[] {
  const found = [];
  for (const pending = [root]; pending.length > 0; ) {
    const element = pending.pop() ?? root;
    if (names.includes(element.name)) found.push(element);
    for (const child of element.children.toReversed()) pending.push(child);
  }
  return found;
}
