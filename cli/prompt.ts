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

let piped: Promise<string[]> | undefined;

/** Asks on a terminal, and otherwise takes the next line of standard input. */
export async function askPassword(question = 'Password: '): Promise<string> {
  if (process.stdin.isTTY) return ask(question, { isSecret: true });
  piped ??= text(process.stdin).then((all) => all.split(/\r?\n/));
  return (await piped).shift() ?? '';
}

/** On a terminal it is typed twice, since nobody sees it. */
export async function askNewPassword(): Promise<string> {
  const password = await askPassword('New password: ');
  if (process.stdin.isTTY && password !== (await askPassword('Once more: '))) throw new Error('The two differ.');
  return password;
}
