import { z } from 'zod';
import { messageOf } from '../../faults.ts';
import { gather } from '../../gather.ts';
import { guardFor } from '../../outbound/guard.ts';
import { send } from '../../outbound/request.ts';
import type { Link } from '../link.ts';
import type { SourceContext } from '../source.ts';
import { youtubeIdOf } from '../youtube.ts';
import { youtubeArgs } from './options.ts';

const Answer = z.object({ poToken: z.string().regex(/^[\w=%-]{1,2000}$/) });

/**
 * Asks the operator's provider, which speaks bgutil's protocol, for a video's token. We ask rather than yt-dlp's
 * plugin, which would have to go around the guard. Without a token yt-dlp still has its other clients.
 */
export async function poTokenArgs(link: Link, { poTokenUrl, signal, log }: SourceContext): Promise<string[]> {
  const videoId = youtubeIdOf(link);
  if (!poTokenUrl || !videoId) return [];
  try {
    const url = new URL(`${poTokenUrl}/get_pot`);
    const post = JSON.stringify({ content_binding: videoId });
    const response = await send(guardFor(url), url, { post, signal, headers: { 'content-type': 'application/json' } });
    const answer = Answer.safeParse(JSON.parse((await gather(response, 1e5, 'Its answer')).toString()));
    if (!answer.success) throw new Error(`it answered ${response.statusCode} without a token`);
    return youtubeArgs('player_client=default,mweb', `po_token=mweb.gvs+${answer.data.poToken}`);
  } catch (error) {
    signal.throwIfAborted();
    log(`Going on without a PO token: ${messageOf(error)}`);
    return [];
  }
}
