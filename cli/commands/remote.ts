import { Argument, type Command, InvalidArgumentError } from 'commander';
import { maxQueued, Repeat, type Command as Wish } from '../../events/session.ts';
import { secondsOnClock } from '../../shared/clients/clock.ts';
import { type Answer, type Client, connect, readList } from '../client.ts';
import { idsOf, named } from '../ids.ts';
import { columns, formatSeconds, show, wholeNumber } from '../output.ts';

type Session = Answer<'GET /api/sessions/{id}'>;

const find = async (client: Client, device: string) =>
  named((await client.call('GET /api/sessions', {})).items, device, 'device', ({ name }) => [name]);

const rowOf = ({ id, name, state, needsClick, canControl, track, position }: Session) => [
  id,
  name,
  needsClick ? 'needs a click' : state,
  canControl ? 'takes commands' : '',
  track ? `${track.artist} - ${track.title}  ${formatSeconds(position)}/${formatSeconds(track.duration)}` : '',
];

/** Reads `90`, `1:30` or `1:02:03`. */
function clockTime(text: string): number {
  if (!/^\d{1,6}(:[0-5]\d){0,2}$/.test(text)) throw new InvalidArgumentError('It must be a time such as 90 or 1:30.');
  return secondsOnClock(text);
}

const between = (least: number, most: number) => (text: string) => {
  const figure = wholeNumber(text);
  if (figure < least || figure > most) throw new InvalidArgumentError(`It must be from ${least} to ${most}.`);
  return figure;
};

export function remoteCommands(program: Command) {
  const remote = program.command('remote').description('see and control the devices that you play on');
  const on = (name: string, description: string) =>
    remote.command(name).description(description).argument('<device>', 'its name or id');

  async function send(command: Command, wish: Wish | ((client: Client) => Promise<Wish>)) {
    const client = await connect();
    const { id } = await find(client, command.args[0] ?? '');
    const body = typeof wish === 'function' ? await wish(client) : wish;
    const session = await client.call('POST /api/sessions/{id}/commands', { params: { id }, body });
    show(command, session, `Sent to ${session.name}`);
  }

  remote
    .command('list', { isDefault: true })
    .description('list your devices that play, or wait for a command')
    .option('--all', "for admins: everybody's sessions")
    .action(async ({ all }: { all?: true }, command: Command) => {
      const list = await (await connect()).call(all ? 'GET /api/admin/sessions' : 'GET /api/sessions', {});
      const rows = list.items.map((session) => [...(all ? [session.username] : []), ...rowOf(session)]);
      show(command, list, columns(rows) || 'Nothing plays, and no player is open.');
    });

  on('play', 'go on playing, or play these tracks in the place of its queue')
    .argument('[tracks...]', 'paths or ids')
    .action((_device, tracks: string[], _options, command: Command) =>
      send(command, async (client) =>
        tracks.length > 0 ? { name: 'replace', trackIds: await idsOf(client, tracks) } : { name: 'play' },
      ),
    );

  for (const [name, description] of [
    ['pause', 'pause'],
    ['toggle', 'play or pause'],
    ['stop', 'stop'],
    ['next', 'go to the next track'],
    ['previous', "go to the track's start, or to the one before"],
  ] as const) {
    on(name, description).action((_device, _options, command: Command) => send(command, { name }));
  }

  on('seek', 'go to a time in the track')
    .argument('<time>', 'such as 90 or 1:30', clockTime)
    .action((_device, position: number, _options, command: Command) => send(command, { name: 'seek', position }));

  on('volume', 'set the volume')
    .argument('<percent>', 'from 0 to 100', between(0, 100))
    .action((_device, percent: number, _options, command: Command) =>
      send(command, { name: 'volume', volume: percent / 100 }),
    );

  on('repeat', 'choose what is repeated')
    .addArgument(new Argument('<what>').choices(Repeat.options))
    .action((_device, repeat: Repeat, _options, command: Command) => send(command, { name: 'repeat', repeat }));

  on('add', 'add tracks to its queue')
    .argument('<tracks...>', 'paths or ids')
    .option('--next', 'after the current track, and not at the end')
    .action((_device, tracks: string[], { next }: { next?: true }, command: Command) =>
      send(command, async (client) => ({
        name: 'add',
        trackIds: await idsOf(client, tracks),
        where: next ? 'next' : 'last',
      })),
    );

  const atPlace = (name: string, description: string, wishFor: (index: number) => Wish) =>
    on(name, description)
      .argument('<number>', 'as "remote queue" shows it', between(1, maxQueued))
      .action((_device, number: number, _options, command: Command) => send(command, wishFor(number - 1)));
  atPlace('jump', 'play a track of its queue', (index) => ({ name: 'jump', index }));
  atPlace('remove', 'take a track out of its queue', (index) => ({ name: 'remove', index }));

  on('queue', 'list its queue').action(async (device: string, _options, command: Command) => {
    const client = await connect();
    const { id, queue } = await find(client, device);
    const list = await readList((query) =>
      client.call('GET /api/sessions/{id}/queue/tracks', { params: { id }, query }),
    );
    const rows = list.items.map(({ place, track }) => [
      `${place === queue?.index ? '>' : ' '} ${place + 1}`,
      `${track.artist} - ${track.title}`,
    ]);
    show(command, list, columns(rows) || 'Its queue is empty.');
  });

  on('move', 'go on with its queue on another device, at the same position')
    .argument('<to>', 'the name or id of the other')
    .action(async (device: string, to: string, _options, command: Command) => {
      const client = await connect();
      const [from, target] = [await find(client, device), await find(client, to)];
      const body = { to: target.id };
      const session = await client.call('POST /api/sessions/{id}/move', { params: { id: from.id }, body });
      show(command, session, `Moved to ${session.name} at ${formatSeconds(session.position)}`);
    });

  on('guests', 'print a link with which guests control it for four hours')
    .option('--end', 'end the link instead')
    .action(async (device: string, { end }: { end?: true }, command: Command) => {
      const client = await connect();
      const params = { id: (await find(client, device)).id };
      if (end) {
        await client.call('DELETE /api/sessions/{id}/guest-code', { params });
        return show(command, { ...params, deleted: true }, 'Ended the guest link');
      }
      const invitation = await client.call('POST /api/sessions/{id}/guest-code', { params });
      show(command, invitation, invitation.url);
    });
}
