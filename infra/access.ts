// Which rows and objects each program may touch.
import type { Shelf } from '../shared/storage/layout.ts';
import type { Partition } from '../shared/table/layout.ts';

export interface Access {
  rows?: { read?: Partition[]; write?: Partition[]; remove?: Partition[]; due?: true };
  objects?: { read?: Shelf[]; write?: Shelf[]; remove?: Shelf[] };
}

/** What every protocol needs to browse and play. A presigned link acts with the rights of its signer. */
const listens = {
  read: ['usernames', 'user', 'jobs', 'library', 'listener', 'renditions', 'shares', 'subscriptions'],
  write: ['jobs', 'library', 'listener', 'shares', 'subscriptions', 'feeds'],
  remove: ['listener', 'shares', 'subscriptions', 'tree'],
  shelves: ['media', 'archives', 'art', 'renditions', 'catalogs'],
} satisfies Record<'read' | 'write' | 'remove', Partition[]> & { shelves: Shelf[] };

export const access = {
  api: {
    rows: {
      read: [...listens.read, 'tokens', 'tree', 'sockets', 'webhooks', 'deliveries', 'feeds', 'sourceAccounts'],
      write: [...listens.write, 'usernames', 'user', 'tokens', 'tree', 'tickets', 'webhooks', 'sourceAccounts'],
      remove: [...listens.remove, 'usernames', 'user', 'tokens', 'jobs', 'sockets', 'webhooks', 'sourceAccounts'],
    },
    objects: { read: [...listens.shelves, 'uploads'], write: ['uploads', 'archives'] },
  },
  subsonic: {
    rows: { read: listens.read, write: listens.write, remove: listens.remove },
    objects: { read: listens.shelves, write: ['archives'] },
  },
  socket: { rows: { read: ['tickets', 'tokens'], write: ['sockets'], remove: ['tickets'] } },
  /** The worker and the task. They parse strangers' files, and so reach no account. */
  jobs: {
    rows: {
      read: ['jobs', 'library', 'tree', 'renditions', 'subscriptions', 'sourceAccounts', 'sites'],
      write: ['jobs', 'library', 'tree', 'renditions', 'subscriptions', 'sourceAccounts', 'sites'],
      remove: ['tree', 'renditions'],
    },
    objects: {
      read: ['media', 'uploads', 'art', 'catalogs'],
      write: ['media', 'archives', 'art', 'renditions', 'catalogs'],
      remove: ['media', 'uploads', 'art', 'renditions', 'catalogs'],
    },
  },
  courier: { rows: { read: ['webhooks', 'deliveries'], write: ['deliveries'] } },
  dispatcher: {
    rows: {
      read: ['jobs', 'library', 'renditions', 'sockets', 'webhooks', 'subscriptions'],
      write: ['jobs', 'library', 'deliveries'],
      remove: ['jobs', 'renditions', 'sockets', 'feeds'],
    },
    objects: { remove: ['media', 'archives', 'art', 'renditions'] },
  },
  tick: { rows: { due: true, read: ['jobs', 'subscriptions'], write: ['jobs', 'subscriptions'] } },
  setup: { rows: { read: ['usernames'], write: ['usernames', 'user'], remove: ['user'] } },
} satisfies Record<string, Access>;
