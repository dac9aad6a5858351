import { hash } from 'node:crypto';

/** The same choices for the same seed. */
export function chanceOf(seed) {
  let drawn = 0;
  const fraction = () => hash('md5', `${seed} ${drawn++}`, 'buffer').readUInt32BE() / 2 ** 32;
  const below = (count) => Math.floor(fraction() * count);
  return { below, pick: (choices) => choices[below(choices.length)] };
}
