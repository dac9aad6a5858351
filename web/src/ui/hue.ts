/** The colour of a stand-in for a picture: always the same for one name. */
export const hueOf = (name: string) =>
  [...name].reduce((sum, letter) => (sum * 31 + (letter.codePointAt(0) ?? 0)) % 360, 40);
