import { type Command, Option } from 'commander';
import { StatusEvent } from '../../events/notification.ts';
import { connect } from '../client.ts';
import { columns, show } from '../output.ts';

export function webhookCommands(program: Command) {
  const webhooks = program.command('webhooks').description('have the ends of your jobs posted to a URL');

  webhooks
    .command('list', { isDefault: true })
    .description('list your webhooks')
    .action(async (_options, command: Command) => {
      const list = await (await connect()).call('GET /api/webhooks', {});
      show(
        command,
        list,
        columns(list.items.map(({ id, url, events }) => [id, url, events.join(' ')])) || 'No webhooks.',
      );
    });

  webhooks
    .command('add')
    .description('add a webhook, and print its signing secret')
    .argument('<url>')
    .addOption(new Option('--events <event...>', 'what to post (default: every end)').choices(StatusEvent.options))
    .option('--include-children', 'also post for each child of a playlist or batch')
    .action(async (url: string, options: { events?: StatusEvent[]; includeChildren?: boolean }, command: Command) => {
      const webhook = await (await connect()).call('POST /api/webhooks', { body: { url, ...options } });
      show(command, webhook, `Added webhook ${webhook.id}\nIts secret, shown only this once: ${webhook.secret}`);
    });

  webhooks
    .command('deliveries')
    .description("list a webhook's latest deliveries")
    .argument('<id>')
    .action(async (id: string, _options, command: Command) => {
      const list = await (await connect()).call('GET /api/webhooks/{id}/deliveries', { params: { id }, query: {} });
      const rows = list.items.map((sent) => [
        sent.createdAt,
        sent.type,
        sent.status,
        `attempt ${sent.attempt}`,
        sent.lastError ?? '',
      ]);
      show(command, list, columns(rows) || 'No deliveries.');
    });

  webhooks
    .command('rm')
    .description('delete a webhook')
    .argument('<id>')
    .action(async (id: string, _options, command: Command) => {
      await (await connect()).call('DELETE /api/webhooks/{id}', { params: { id } });
      show(command, { id, deleted: true }, `Deleted webhook ${id}`);
    });
}
