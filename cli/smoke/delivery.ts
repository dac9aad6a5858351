// How a stored file reaches apps: by a presigned link to save it, and by a signed one to play it.
import { setTimeout as sleep } from 'node:timers/promises';
import { attempt, type Check } from '../checks.ts';
import type { Answer, Client } from '../client.ts';
import { expectThat, linkFrom, probe } from './probe.ts';

const conversionTime = 60_000;

export async function checkDelivery({ url, token }: Client, item: Answer<'GET /api/items/{id}'>): Promise<Check[]> {
  const download = `${url}/api/items/${item.id}/download`;
  const stream = `${url}/api/tracks/${item.id}/stream`;
  const signedIn = { authorization: `Bearer ${token}` };
  const play = async (init?: RequestInit) => probe(await linkFrom(stream, token), init);

  return [
    await attempt('HEAD', 'problem', async () => {
      const { status, headers } = await probe(download, { method: 'HEAD', headers: signedIn });
      expectThat('The status', status, 200);
      expectThat('Content-Length', headers.get('content-length'), String(item.size));
      return "keeps the file's Content-Length";
    }),

    await attempt('download', 'problem', async () => {
      const { status, headers, bytes } = await probe(await linkFrom(download, token));
      expectThat('The status', status, 200);
      expectThat('The length', bytes.length, item.size);
      const name = /filename="(.*?)"/.exec(headers.get('content-disposition') ?? '')?.[1];
      expectThat('The name', name, item.path.split('/').at(-1));
      return 'keeps spaces and apostrophes in its name';
    }),

    await attempt('signed URL', 'problem', async () => {
      const link = await linkFrom(stream, token);
      const head = await probe(link, { method: 'HEAD' });
      expectThat('The status of HEAD', head.status, 200);
      expectThat('Content-Length', head.headers.get('content-length'), String(item.size));
      const { status, headers } = await probe(link, { headers: { range: 'bytes=10-19' } });
      expectThat('The status of a range', status, 206);
      expectThat('Content-Range', headers.get('content-range'), `bytes 10-19/${item.size}`);
      return 'one link serves HEAD and ranges';
    }),

    await attempt('private files', 'problem', async () => {
      const link = await linkFrom(stream, token);
      expectThat('The status without a signature', (await probe(link.replace(/\?.*/, ''))).status, 403);
      expectThat('The status with a later end', (await probe(link.replace('Expires=1', 'Expires=2'))).status, 403);
      return 'refused without a good signature';
    }),

    await attempt('redirect', 'problem', async () => {
      expectThat('The status with an Authorization header', (await play({ headers: signedIn })).status, 200);
      return 'a player may send Authorization along';
    }),

    await attempt('other origins', 'problem', async () => {
      const { headers } = await play({ headers: { origin: 'https://player.example' } });
      expectThat('Access-Control-Allow-Origin', headers.get('access-control-allow-origin'), '*');
      expectThat('X-Content-Type-Options', headers.get('x-content-type-options'), 'nosniff');
      return 'a web player may play, and nothing is sniffed';
    }),

    // The original is played while a cold worker is still converting, so the first answer need not be the last.
    await attempt('conversion', 'problem', async () => {
      let type: string | null = null;
      for (const deadline = Date.now() + conversionTime; type !== 'audio/mpeg' && Date.now() < deadline; ) {
        if (type) await sleep(1000);
        type = (await probe(await linkFrom(`${stream}?format=mp3`, token))).headers.get('content-type') ?? 'missing';
      }
      expectThat('The type', type, 'audio/mpeg');
      return 'ffmpeg has made an MP3';
    }),
  ];
}
