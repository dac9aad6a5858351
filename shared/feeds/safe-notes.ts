import sanitize from 'sanitize-html';
import { clip } from '../text.ts';
import { maxNotesBytes, notesFromText } from './notes.ts';

const allowed = {
  allowedTags: 'p br a ul ol li b i strong em blockquote code h1 h2 h3 h4'.split(' '),
  allowedAttributes: { a: ['href'] },
  allowedSchemes: ['http', 'https', 'mailto'],
  allowProtocolRelative: false,
};

/** A feed's notes may be HTML, of which text, lists and links are kept. A site's are always text. */
export function safeNotes(given: string, mayBeHtml: boolean): string {
  const text = clip(given, maxNotesBytes);
  return mayBeHtml && /<\/?[a-z][^<]*>|&#?\w+;/i.test(text) ? sanitize(text, allowed).trim() : notesFromText(text);
}
