import { Reply } from '../http.ts';

const escaped = (text: string) => text.replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);

const style = `
  body { font: 16px/1.4 system-ui, sans-serif; max-width: 40rem; margin: 2rem auto; padding: 0 1rem }
  ol { padding: 0; list-style: none }
  li { margin: 1.25rem 0 }
  audio { display: block; width: 100%; margin-top: 0.4rem }
  span { opacity: 0.7 }`;

/** A page that plays a share, for someone with no app. It has no script, and its policy lets none run. */
export function sharePage({
  description = 'Shared with you',
  tracks,
}: {
  description?: string;
  tracks: { title: string; artist: string; url: string }[];
}) {
  const entries = tracks.map(
    ({ title, artist, url }) =>
      `<li><b>${escaped(title)}</b> <span>${escaped(artist)}</span><audio controls preload="none" src="${escaped(url)}"></audio>`,
  );
  const html = `<!doctype html><html lang="en"><meta charset="utf-8">
<meta name="viewport" content="width=device-width"><meta name="color-scheme" content="light dark">
<title>${escaped(description)}</title><style>${style}</style>
<h1>${escaped(description)}</h1><ol>${entries.join('\n')}</ol>`;
  const headers = {
    'content-type': 'text/html; charset=utf-8',
    'content-security-policy': "default-src 'none'; style-src 'unsafe-inline'; media-src *",
    'referrer-policy': 'no-referrer',
    'x-robots-tag': 'noindex',
  };
  return new Reply(200, headers, html);
}
