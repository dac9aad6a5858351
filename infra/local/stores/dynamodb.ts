import { join } from 'node:path';
import { promisify } from 'node:util';
import dynalite from 'dynalite';
import db, { type Store } from 'dynalite/db/index.js';
import { inject } from 'light-my-request';
import { codeOf } from '../../../shared/faults.ts';
import type { JsonService } from '../http.ts';
import { mendIndexQueries } from './index-queries.ts';
import { openJournal, type Write } from './journal.ts';

const { create, updateIndexes } = db;

/**
 * dynalite, with a journal. It has no streams, and writes index entries and item in separate steps. But every
 * write passes through `updateIndexes`, under the item's lock and with both images, so the journal hooks in
 * there. The hook belongs to the module: one process holds one table.
 */
export async function openDynamoDb(folder: string) {
  let opened: Store | undefined;
  db.create = (options) => {
    opened = create(options);
    return opened;
  };
  const server = dynalite({ path: join(folder, 'rows'), createTableMs: 0 });
  if (!opened) throw new Error('dynalite did not open its store through db.create');
  const store = opened;
  await store.db.open().catch((error: Error) => {
    if (codeOf(error.cause) !== 'LEVEL_LOCKED') throw error;
    throw new Error('Another Tapeloft is running on this data folder. Stop it, or use another --data.');
  });

  const journal = openJournal(join(folder, 'journal.sqlite'));
  for (const write of journal.all()) await apply(store, write);
  db.updateIndexes = (_store, { TableName: table }, before, after, done) => {
    if (!before && !after) return done(null);
    const write = { table, before: before ?? undefined, after: after ?? undefined, at: Date.now() };
    journal.record(write, () => apply(store, write)).then(() => done(null), done);
  };

  mendIndexQueries();

  const serve: JsonService = async (operation, payload) => {
    const headers = {
      'content-type': 'application/x-amz-json-1.0',
      'x-amz-target': `DynamoDB_20120810.${operation}`,
      // The signature has been checked at the door. dynalite only wants to see the shape of one.
      'x-amz-date': 'checked',
      authorization: 'AWS4-HMAC-SHA256 Credential=checked, SignedHeaders=checked, Signature=checked',
    };
    const answer = await inject((request, response) => server.emit('request', request, response), {
      method: 'POST',
      url: '/',
      headers,
      payload,
    });
    return { status: answer.statusCode, headers: { 'content-type': headers['content-type'] }, body: answer.rawPayload };
  };

  return { serve, journal };
}

/** Gives the same result however often it is repeated. */
async function apply(store: Store, { table: name, before, after }: Write) {
  const table = await promisify(store.getTable)(name);
  const items = store.getItemDb(name);
  await promisify(updateIndexes)(store, table, before, after);
  if (after) await promisify(items.put)(db.createKey(after, table), after);
  else if (before) await promisify(items.del)(db.createKey(before, table));
}
