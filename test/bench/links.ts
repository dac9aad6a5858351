// The CPU time that a link costs. Nothing is sent anywhere.
import { generateKeyPairSync } from 'node:crypto';
import { S3Client } from '@aws-sdk/client-s3';
import { getSignedUrl } from '@aws-sdk/cloudfront-signer';
import { openLinks } from '../../shared/storage/links.ts';
import { openPlayback } from '../../shared/storage/playback.ts';

const rounds = 1000;
const privateKey = generateKeyPairSync('rsa', { modulusLength: 2048 }).privateKey.export({
  type: 'pkcs8',
  format: 'pem',
});
const playback = openPlayback({ url: 'https://front.example', keyId: 'K', privateKey: async () => privateKey }, 86_400);
const s3 = new S3Client({ region: 'eu-west-1', credentials: { accessKeyId: 'dummy', secretAccessKey: 'dummy' } });
const links = openLinks(s3, 'bucket', 3600, playback);
const play = (objectKey) => links.download({ objectKey });

const ways = {
  'to play, the first time': play,
  'to play, again': play,
  "to play, with the SDK's signer": (key) =>
    getSignedUrl({ url: `https://front.example/${key}`, keyPairId: 'K', privateKey, dateLessThan: 2e12 }),
  'to save, presigned': (objectKey) => links.download({ objectKey }, 'name.mp3'),
};

for (const [name, sign] of Object.entries(ways)) {
  for (let round = 0; round < 200; round++) await sign(`media/warm-up-${round}`);
  const before = process.cpuUsage();
  for (let round = 0; round < rounds; round++) await sign(`media/${round}`);
  const { user, system } = process.cpuUsage(before);
  console.log(`A link ${name}: ${((user + system) / 1000 / rounds).toFixed(3)} ms`);
}
