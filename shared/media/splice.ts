import { closeSync, fstatSync, ftruncateSync, openSync, readSync, writeSync } from 'node:fs';

const stepBytes = 1 << 20;

/** Puts `bytes` in the place of `length` bytes at `start`, and moves the rest of the file to fit. */
export function spliceFile(path: string, start: number, length: number, bytes: Uint8Array) {
  const file = openSync(path, 'r+');
  try {
    const { size } = fstatSync(file);
    const shift = bytes.length - length;
    const buffer = Buffer.allocUnsafe(stepBytes);
    const steps = [];
    for (let from = start + length; shift !== 0 && from < size; from += stepBytes) steps.push(from);
    // From the end when the file grows, so that nothing is written over before it has been moved.
    for (const from of shift > 0 ? steps.reverse() : steps) {
      writeWhole(
        file,
        buffer.subarray(0, readSync(file, buffer, 0, Math.min(stepBytes, size - from), from)),
        from + shift,
      );
    }
    writeWhole(file, bytes, start);
    ftruncateSync(file, size + shift);
  } finally {
    closeSync(file);
  }
}

/** A disk that is filling up takes a part without an error, and refuses only the next write. */
function writeWhole(file: number, bytes: Uint8Array, position: number) {
  for (let done = 0; done < bytes.length; ) done += writeSync(file, bytes, done, bytes.length - done, position + done);
}
