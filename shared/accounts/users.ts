import { z } from 'zod';
import { conflict } from '../faults.ts';
import { newId } from '../ids.ts';
import { partitions } from '../table/layout.ts';
import type { Table } from '../table/table.ts';
import { clip } from '../text.ts';
import { hashPassword, PasswordHash } from './passwords.ts';

export const Role = z.enum(['admin', 'user']);
export const Username = z.string().regex(/^[\p{L}\p{N}._@-]{1,64}$/u, 'use 1 to 64 letters, digits or . _ @ -');
export const NewPassword = z.string().min(8, 'use at least 8 characters').max(256);

export const User = z.object({
  v: z.literal(1),
  id: z.string(),
  username: z.string(),
  role: Role,
  password: PasswordHash,
  createdAt: z.number(),
});
export type User = z.infer<typeof User>;

const NameClaim = z.object({ v: z.literal(1), userId: z.string() });

export const userKey = (id: string) => ({ pk: partitions.user + id, sk: 'PROFILE' });
const nameKey = (name: string) => ({
  pk: partitions.usernames,
  sk: clip(`NAME#${name.normalize('NFKC').toLowerCase()}`, 1000),
});

export function openUsers(table: Table) {
  const find = (id: string) => table.get(User, userKey(id));
  const idOf = async (username: string) => (await table.get(NameClaim, nameKey(username)))?.userId;
  return {
    find,
    idOf,

    async findByName(username: string) {
      const id = await idOf(username);
      return id ? find(id) : undefined;
    },

    async isEmpty() {
      const claims = table.range(NameClaim, { pk: partitions.usernames, prefix: 'NAME#', rowsPerRead: 1 });
      return Boolean((await claims.next()).done);
    },

    async create({ username, password, role }: { username: string; password: string; role: User['role'] }) {
      const hash = await hashPassword(password);
      const user: User = { v: 1, id: newId(), username, role, password: hash, createdAt: Date.now() };
      // The profile first: a name must never point at a user who is not there.
      await table.put({ ...userKey(user.id), ...user });
      const claim = { ...nameKey(username), v: 1, userId: user.id };
      if (await table.put(claim, { absent: true, holding: ['userId', user.id] })) return user;
      await table.remove(userKey(user.id));
      throw conflict('username_taken', `There is already a user named "${username}". Choose another name.`);
    },
  };
}

export type Users = ReturnType<typeof openUsers>;
