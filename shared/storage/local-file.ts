import { open, stat } from 'node:fs/promises';

/** Fills `into` from a position, and returns the part of it that the file had bytes for. */
export async function readAt(path: string, position: number, into: Buffer): Promise<Buffer> {
  await using file = await open(path);
  const { bytesRead } = await file.read(into, { position });
  return into.subarray(0, bytesRead);
}

/** Differs after any write to the file. */
export async function stateOf(path: string) {
  const stats = await stat(path, { bigint: true }).catch(() => undefined);
  return stats && [path, stats.ino, stats.size, stats.mtimeNs, stats.ctimeNs].join();
}
