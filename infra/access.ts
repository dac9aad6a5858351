// Which rows and objects each program may touch.
import type { Shelf } from '../shared/storage/layout.ts';
import type { Partition } from '../shared/table/layout.ts';

export interface Access {
  rows?: { read?: Partition[]; write?: Partition[]; remove?: Partition[]; due?: true };
  objects?: { read?: Shelf[]; write?: Shelf[]; remove?: Shelf[]; list?: Shelf[] };
}

type Rights = Record<'read' | 'write' | 'remove', Partition[]>;

const accounts: Partition[] = ['usernames', 'user', 'tokens'];

/** Providers and what they have shown, matched playlists, and links to scrobblers. */
const elsewhere: Partition[] = ['providers', 'finds', 'matches', 'scrobblers'];

/** Every protocol lets people sign in, browse and play, and lets an admin make and delete users. */
const serves: Rights = {
  read: [
    ...accounts,
    ...elsewhere,
    'signIns',
    'installation',
    'usage',
    'grants',
    'jobs',
    'library',
    'tree',
    'listener',
    'sessions',
    'renditions',
    'shares',
    'subscriptions',
    'sockets',
    'webhooks',
    'deliveries',
    'sourceAccounts',
  ],
  write: [
    ...accounts,
    ...elsewhere,
    'signIns',
    'audit',
    'usage',
    'jobs',
    'library',
    'tree',
    'listener',
    'sessions',
    'shares',
    'subscriptions',
    'feeds',
  ],
  remove: [
    ...accounts,
    ...elsewhere,
    'grants',
    'listener',
    'sessions',
    'connections',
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
  ...elsewhere,
  'jobs',
  'library',
  'tree',
  'renditions',
  'subscriptions',
  'sourceAccounts',
  'sites',
  'usage',
];

const connected: Partition[] = ['sockets', 'connections', 'sessions'];

export const access = {
  api: {
    rows: {
      read: [...serves.read, 'workers', 'audit', 'feeds'],
      write: [...serves.write, 'workers', 'installation', 'grants', 'tickets', 'webhooks', 'sourceAccounts'],
      remove: [...serves.remove, 'workers', 'jobs'],
      due: true,
    },
    objects: { read: [...linked, 'uploads'], write: ['uploads', 'archives'] },
  },
  apps: { rows: serves, objects: { read: linked, write: ['archives'] } },
  socket: {
    rows: {
      read: [...connected, 'tickets', 'tokens', 'user', 'usage'],
      write: connected,
      remove: [...connected, 'tickets', 'listener'],
    },
  },
  /** The worker and the task. They parse strangers' files, and so reach no account. */
  jobs: {
    rows: {
      read: [...works, 'workers', 'installation'],
      write: works,
      remove: [...elsewhere, 'workers', 'jobs', 'library', 'tree', 'renditions', 'usage'],
    },
    objects: {
      read: ['media', 'uploads', 'art', 'catalogs'],
      write: ['media', 'archives', 'art', 'renditions', 'catalogs'],
      remove: ['media', 'uploads', 'art', 'renditions', 'catalogs'],
      list: ['media', 'art'],
    },
  },
  courier: { rows: { read: ['webhooks', 'deliveries'], write: ['deliveries'] } },
  dispatcher: {
    rows: {
      read: ['jobs', 'library', 'renditions', 'sockets', 'webhooks', 'subscriptions', 'usage', 'grants'],
      write: ['jobs', 'library', 'deliveries', 'usage'],
      remove: ['jobs', 'renditions', 'sockets', 'connections', 'feeds'],
    },
    objects: { remove: ['media', 'uploads', 'archives', 'art', 'renditions'] },
  },
  tick: { rows: { due: true, read: ['jobs', 'subscriptions'], write: ['jobs', 'subscriptions'] } },
  setup: {
    rows: {
      read: [...accounts, 'sockets', 'usage', 'installation'],
      write: ['usernames', 'user', 'usage', 'audit', 'installation'],
      remove: [...accounts, 'sockets', 'connections'],
    },
  },
} satisfies Record<string, Access>;
