/** Cuts text to a number of UTF-8 bytes, never inside a character. */
export function clip(text: string, maxBytes: number): string {
  const { read } = new TextEncoder().encodeInto(text, new Uint8Array(maxBytes));
  return text.slice(0, read).toWellFormed();
}

/** One printable line: control characters could forge a log entry or steer a terminal. */
export const oneLine = (text: string) => text.replace(/\p{Cc}+/gu, ' ').trim();

export const count = (amount: number, noun: string) => `${amount} ${noun}${amount === 1 ? '' : 's'}`;
