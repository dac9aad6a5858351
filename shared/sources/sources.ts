import { Failure } from '../jobs/failure.ts';
import { directFile } from './direct-file.ts';
import type { Link } from './link.ts';
import type { Source, SourceContext } from './source.ts';
import { ytDlp } from './yt-dlp/source.ts';

/** The cheapest first: a plain file never starts yt-dlp. */
const sources: Source[] = [directFile, ytDlp];

export const lookUp = (link: Link, context: SourceContext) =>
  context.detour?.open(link, context.wishes, () => lookUpHere(link, context)) ?? lookUpHere(link, context);

async function lookUpHere(link: Link, context: SourceContext) {
  for (const source of sources) {
    const found = await source(link, context);
    if (found) return found;
  }
  throw new Failure('unsupported', 'No audio or video was found at this link.');
}
