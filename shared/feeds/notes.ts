// Show notes are kept as HTML that is safe to show.
const escapes = new Map([
  ['&', '&amp;'],
  ['<', '&lt;'],
  ['>', '&gt;'],
  ['"', '&quot;'],
]);
const characters = new Map([...escapes].map(([character, entity]) => [entity, character]));

export const maxNotesBytes = 16_000;

export const notesFromText = (text: string) =>
  text
    .trim()
    .replace(/[&<>]/g, (character) => escapes.get(character) ?? '')
    .replace(/\r?\n/g, '<br />');

export const textOfNotes = (notes: string) =>
  notes
    .replace(/\s+/g, ' ')
    .replace(/<br \/>|<\/(p|li|h\d|blockquote)>/g, '\n')
    .replace(/<[^>]*>/g, '')
    .replace(/&\w+;/g, (entity) => characters.get(entity) ?? entity)
    .replace(/ *\n */g, '\n')
    .trim();
