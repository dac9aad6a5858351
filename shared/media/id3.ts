/** The length of the ID3v2 tag that a file starts with, or 0. */
export function id3Length(head: Buffer): number {
  if (head.toString('latin1', 0, 3) !== 'ID3') return 0;
  return 10 + head.subarray(6, 10).reduce((length, sevenBits) => length * 128 + (sevenBits & 127), 0);
}
