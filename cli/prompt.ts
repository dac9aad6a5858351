import { createInterface } from 'node:readline/promises';
import { Writable } from 'node:stream';
import { text } from 'node:stream/consumers';

export async function ask(question: string, { isSecret = false } = {}): Promise<string> {
  const mute = new Writable({ write: (_chunk, _encoding, done) => done() });
  if (isSecret) process.stderr.write(question);
  using lines = createInterface({ input: process.stdin, output: isSecret ? mute : process.stderr, terminal: true });
  lines.on('SIGINT', () => process.exit(130));
  const answer = await lines.question(question);
  if (isSecret) process.stderr.write('\n');
  return answer;
}

/** Asks on a terminal, and otherwise takes the first line of standard input. */
export async function askPassword(): Promise<string> {
  if (process.stdin.isTTY) return ask('Password: ', { isSecret: true });
  return (await text(process.stdin)).split(/\r?\n/)[0] ?? '';
}
