import { DeliveryMessage } from '../../events/messages.ts';
import { deliver } from '../../shared/notifications/deliver.ts';
import { openDeliveries } from '../../shared/notifications/deliveries.ts';
import { openWebhooks } from '../../shared/notifications/webhooks.ts';
import { openGuard } from '../../shared/outbound/guard.ts';
import { openVault } from '../../shared/secrets/vault.ts';
import { readSettings } from '../../shared/settings.ts';
import { queueConsumer } from '../queue-consumer.ts';
import * as resources from '../resources.ts';

const table = resources.table();
const deps = {
  deliveries: openDeliveries(table),
  deliveryQueue: resources.deliveryQueue(),
  webhooks: openWebhooks(table),
  vault: openVault(resources.parameters()),
  guard: openGuard(readSettings(process.env).allowedHosts),
};

export const handler = queueConsumer(DeliveryMessage, (message) => deliver(deps, message));
