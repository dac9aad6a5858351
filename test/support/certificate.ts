import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { newFolder } from './folders.ts';
import { run } from './media.ts';

/** A self-signed certificate for an address, with the path that `NODE_EXTRA_CA_CERTS` takes. */
export async function certificateFor(address) {
  const [keyPath, path] = ['key.pem', 'cert.pem'].map((name) => join(newFolder(), name));
  const subject = ['-subj', '/CN=test', '-addext', `subjectAltName=IP:${address}`];
  await run('openssl', [
    ...'req -x509 -newkey rsa:2048 -nodes'.split(' '),
    ...subject,
    '-keyout',
    keyPath,
    '-out',
    path,
  ]);
  return { path, key: readFileSync(keyPath), cert: readFileSync(path) };
}
