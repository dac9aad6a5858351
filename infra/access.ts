// Which rows and objects each program may touch.
import type { Shelf } from '../shared/storage/layout.ts';
import type { Partition } from '../shared/table/layout.ts';

export interface Access {
  rows?: { read?: Partition[]; write?: Partition[]; remove?: Partition[]; due?: true };
  objects?: { read?: Shelf[]; write?: Shelf[]; remove?: Shelf[] };
}

type Rights = Record<'read' | 'write' | 'remove', Partition[]>;

const accounts: Partition[] = ['usernames', 'user', 'tokens'];

/** Every protocol lets people sign in, browse and play, and lets an admin make and delete users. */
const serves: Rights = {
  read: [
    ...accounts,
    'signIns',
    'installation',
    'usage',
    'grants',
    'jobs',
    'library',
    'listener',
    'renditions',
    'shares',
    'subscriptions',
    'sockets',
    'webhooks',
    'deliveries',
    'sourceAccounts',
  ],
  write: [...accounts, 'signIns', 'audit', 'usage', 'jobs', 'library', 'listener', 'shares', 'subscriptions', 'feeds'],
  remove: [
    ...accounts,
    'grants',
    'listener',
    'shares',
    'subscriptions',
    'tree',
    'sockets',
    'webhooks',
    'deliveries',
    'sourceAccounts',
  ],
};

/** A presigned link acts with the rights of its signer. */
const linked: Shelf[] = ['media', 'archives', 'art', 'renditions', 'catalogs'];

const works: Partition[] = [
  'jobs',
  'library',
  'tree',
  'renditions',
  'subscriptions',
  'sourceAccounts',
  'sites',
  'usage',
];

export const access = {
  api: {
    rows: {
      read: [...serves.read, 'audit', 'tree', 'feeds'],
      write: [...serves.write, 'installation', 'grants', 'tree', 'tickets', 'webhooks', 'sourceAccounts'],
      remove: [...serves.remove, 'jobs'],
      due: true,
    },
    objects: { read: [...linked, 'uploads'], write: ['uploads', 'archives'] },
  },
  subsonic: { rows: serves, objects: { read: linked, write: ['archives'] } },
  socket: { rows: { read: ['tickets', 'tokens', 'usage'], write: ['sockets'], remove: ['tickets'] } },
  /** The worker and the task. They parse strangers' files, and so reach no account. */
  jobs: {
    rows: {
      read: [...works, 'installation'],
      write: works,
      remove: ['jobs', 'library', 'tree', 'renditions', 'usage'],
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
      read: ['jobs', 'library', 'renditions', 'sockets', 'webhooks', 'subscriptions', 'usage', 'grants'],
      write: ['jobs', 'library', 'deliveries', 'usage'],
      remove: ['jobs', 'renditions', 'sockets', 'feeds'],
    },
    objects: { remove: ['media', 'archives', 'art', 'renditions'] },
  },
  tick: { rows: { due: true, read: ['jobs', 'subscriptions'], write: ['jobs', 'subscriptions'] } },
  setup: {
    rows: {
      read: [...accounts, 'sockets', 'usage'],
      write: ['usernames', 'user', 'usage', 'audit'],
      remove: [...accounts, 'sockets'],
    },
  },
} satisfies Record<string, Access>;
