import { randomBytes } from 'node:crypto';
import type { Command } from 'commander';
import { Option } from 'commander';
import { usersPerRequest } from '../../shared/clients/bulk-users.ts';
import { type Client, connect, readList } from '../client.ts';
import { followAndReport, labelOf } from '../follow.ts';
import { named } from '../ids.ts';
import { columns, formatBytes, show } from '../output.ts';
import { ask } from '../prompt.ts';
import { addQuotaFlags, findUser, listUsers, quotasIn, usageLines } from '../users.ts';

interface Details {
  name?: string;
  email?: string;
  notes?: string;
  role?: 'admin' | 'user';
}

const withDetails = (command: Command) =>
  addQuotaFlags(
    command
      .addOption(new Option('--role <role>').choices(['admin', 'user']))
      .option('--name <text>', 'the name to be shown by')
      .option('--email <address>', 'lets the sign-in provider find the account')
      .option('--notes <text>', 'for admins'),
  );

export function userCommands(program: Command) {
  const users = program.command('users').description('for admins: the accounts of this installation');

  users
    .command('list', { isDefault: true })
    .description('list them')
    .action(async (_options, command: Command) => {
      const items = await listUsers(await connect());
      const rows = items.map(({ username, role, disabled, usage, limits, notes = '' }) => [
        username,
        disabled ? 'disabled' : role,
        formatBytes(usage.storageBytes) + (limits ? ` of ${formatBytes(limits.storageBytes)}` : ''),
        notes.split('\n')[0] ?? '',
      ]);
      show(command, { items, next: null }, columns(rows));
    });

  users
    .command('show')
    .description('show one, with their jobs, files, subscriptions and playlists')
    .argument('<username>')
    .option('--path <folder>', 'the folder whose files to list', '')
    .action(showUser);

  withDetails(users.command('add').description('make one, and print their password').argument('<username>'))
    .option('-p, --password <password>', 'generated unless given')
    .action(
      async (
        username: string,
        { name, email, notes, role, ...options }: Details & { password?: string },
        command: Command,
      ) => {
        const password = options.password ?? randomBytes(9).toString('hex');
        const quotas = Object.fromEntries(Object.entries(quotasIn(command)).filter(([, value]) => value !== null));
        const user = await (await connect()).call('POST /api/admin/users', {
          body: { username, password, role, displayName: name, email, notes, quotas },
        });
        const generated = options.password ? undefined : password;
        show(
          command,
          { ...user, password: generated },
          `Made ${user.username}${generated ? `, with the password ${generated}` : ''}`,
        );
      },
    );

  withDetails(users.command('edit').description('change one; an empty text takes a value away').argument('<username>'))
    .option('--rename <username>')
    .action(
      async (wanted: string, { name, email, notes, role, rename }: Details & { rename?: string }, command: Command) => {
        const client = await connect();
        const orNone = (text?: string) => (text === '' ? null : text);
        const body = {
          username: rename,
          role,
          displayName: orNone(name),
          email: orNone(email),
          notes: orNone(notes),
          quotas: quotasIn(command),
        };
        const user = await client.call('PATCH /api/admin/users/{id}', { params: await findUser(client, wanted), body });
        show(command, user, `Changed ${user.username}`);
      },
    );

  users
    .command('reset-password')
    .description("set a new password, and revoke all of the user's tokens and app passwords")
    .argument('<username>')
    .option('-p, --password <password>', 'generated unless given')
    .action(async (wanted: string, body: { password?: string }, command: Command) => {
      const client = await connect();
      const reset = await client.call('POST /api/admin/users/{id}/password', {
        params: await findUser(client, wanted),
        body,
      });
      show(command, reset, body.password ? 'Changed.' : `The new password is ${reset.password}`);
    });

  users
    .command('reset-two-factor')
    .description('turn two-factor off for a user who has lost their phone and their backup codes')
    .argument('<username>')
    .action(async (wanted: string, _options, command: Command) => {
      const client = await connect();
      await client.call('DELETE /api/admin/users/{id}/two-factor', { params: await findUser(client, wanted) });
      show(command, { twoFactor: false }, `Two-factor is off for ${wanted}.`);
    });

  users
    .command('recount')
    .description("count a user's storage again, from the bucket")
    .argument('<username>')
    .action(async (wanted: string, _options, command: Command) => {
      const client = await connect();
      await followAndReport(
        client,
        await client.call('POST /api/admin/users/{id}/recount', { params: await findUser(client, wanted) }),
        command,
      );
    });

  for (const [name, action, description, done] of [
    ['disable', 'disable', 'shut users out, and stop their feeds, shares and jobs', 'Disabled'],
    ['enable', 'enable', 'let them in again', 'Enabled'],
    ['sign-out', 'signOut', 'revoke all of their tokens and app passwords', 'Signed out'],
    ['rm', 'delete', 'delete users with all that they have', 'Deleted'],
  ] as const) {
    const bulk = users.command(name).description(description).argument('<username...>');
    if (action === 'delete') bulk.option('--yes', 'do not ask');
    bulk.action(async (wanted: string[], { yes }: { yes?: boolean }, command: Command) => {
      const client = await connect();
      const all = await listUsers(client);
      const chosen = wanted.map((each) => named(all, each, 'user', ({ username }) => [username]));
      if (action === 'delete' && !yes) await confirmDeletion(chosen);
      const results = await actOnAll(client, chosen, action);
      const nameOf = (id: string) => chosen.find((user) => user.id === id)?.username;
      show(
        command,
        { results },
        results
          .map(({ id, problem }) => (problem ? `${nameOf(id)}: ${problem.detail}` : `${done} ${nameOf(id)}`))
          .join('\n'),
      );
      if (results.some(({ problem }) => problem)) process.exitCode = 1;
    });
  }
}

/** The caller's own account goes last, since no request may pass after that. */
async function actOnAll(client: Client, users: { id: string }[], action: 'disable' | 'enable' | 'signOut' | 'delete') {
  const own = users.length > usersPerRequest && (await client.call('GET /api/me', {})).id;
  const ids = users.map(({ id }) => id).sort((a, b) => Number(a === own) - Number(b === own));
  const results = [];
  while (ids.length > 0) {
    const body = { ids: ids.splice(0, usersPerRequest), action };
    results.push(...(await client.call('POST /api/admin/users/bulk', { body })).results);
  }
  return results;
}

async function confirmDeletion(users: { username: string; usage: { storageBytes: number } }[]) {
  const what = users.map(({ username, usage }) => `${username} (${formatBytes(usage.storageBytes)})`).join(', ');
  if (!process.stdin.isTTY) throw new Error(`This deletes ${what} for good. Add --yes.`);
  if (!/^y/i.test(await ask(`Delete ${what} for good? (y/N) `))) throw new Error('Nothing was deleted.');
}

async function showUser(wanted: string, { path }: { path: string }, command: Command) {
  const client = await connect();
  const user = await findUser(client, wanted);
  const params = { id: user.id, userId: user.id };
  const [usage, jobs, files, subscriptions, playlists] = await Promise.all([
    client.call('GET /api/admin/users/{id}/usage', { params }),
    client.call('GET /api/admin/users/{userId}/jobs', { params, query: { limit: 10 } }),
    readList((paging) => client.call('GET /api/admin/users/{userId}/files', { params, query: { ...paging, path } })),
    readList((query) => client.call('GET /api/admin/users/{userId}/subscriptions', { params, query })),
    readList((query) => client.call('GET /api/admin/users/{userId}/playlists', { params, query })),
  ]);
  const facts = [
    [
      'User',
      `${user.username}${user.displayName ? ` (${user.displayName})` : ''}, ${user.disabled ? 'disabled' : user.role}`,
    ],
    ['Two-factor', user.twoFactor ? 'on' : 'off'],
    ['Signed in', user.signedInAt ?? 'never'],
    ...(user.email ? [['Email', user.email]] : []),
    ...(user.notes ? [['Notes', user.notes]] : []),
  ];
  const section = (title: string, rows: string[][]) =>
    rows.length > 0 && `${title}\n${columns(rows.map((row) => ['', ...row]))}`;
  const text = [
    columns([...facts, ...usageLines(usage)]),
    section(
      'Latest jobs',
      jobs.items.map((job) => [job.id, job.status, labelOf(job)]),
    ),
    section(
      'Files',
      files.items.map(({ name, isDir, size = 0 }) => (isDir ? ['', `${name}/`] : [formatBytes(size), name])),
    ),
    section(
      'Subscriptions',
      subscriptions.items.map(({ id, size, title }) => [id, formatBytes(size), title]),
    ),
    section(
      'Playlists',
      playlists.items.map(({ id, trackCount, name }) => [id, String(trackCount), name]),
    ),
  ];
  const lists = {
    jobs: jobs.items,
    files: files.items,
    subscriptions: subscriptions.items,
    playlists: playlists.items,
  };
  show(command, { ...user, usage, ...lists }, text.filter(Boolean).join('\n\n'));
}
