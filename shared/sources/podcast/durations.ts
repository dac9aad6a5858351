const units = new Map([
  ['h', 3600],
  ['m', 60],
  ['s', 1],
]);
/** Anything longer is a size, or milliseconds. */
const maxSeconds = 200 * 3600;

/** The seconds in what a feed gives as a length: `3600`, `1:00:00`, `59:30.5`, `1h 5min` and their misspellings. */
export function parseDuration(given: string): number | undefined {
  const text = given
    .slice(0, 500)
    .replace(/<[^>]*>/g, '')
    .trim();
  const seconds = onTheClock(text) ?? inWords(text) ?? plainly(text);
  return seconds !== undefined && seconds > 0 && seconds <= maxSeconds ? seconds : undefined;
}

function onTheClock(text: string) {
  const clock = /^\D*?(\d+(?: ?[:;]+ ?\d+){1,3}|\d+\.\d\d\.\d\d)([.,]\d+)?(?!\d|\.[a-z])/i.exec(text);
  if (!clock?.[1]) return undefined;
  const figures = clock[1].split(/\D+/).map(Number);
  // A fourth figure counts frames.
  const whole = figures.slice(0, 3).reduce((sum, figure) => sum * 60 + figure, 0);
  return whole + Number(clock[2]?.replace(',', '.') ?? 0);
}

function inWords(text: string) {
  const parts = [
    ...text.matchAll(/(\d+(?:[.,]\d+)?) ?(?:(h|m|s)(?:ours?|rs?|in[a-z]*|e[ck][a-z]*)?(?![a-z])|$|(?=\W))/gi),
  ];
  if (!parts[0]?.[2] || /https?:|\//.test(text)) return undefined;
  let unit = 3600;
  return parts.reduce((sum, [, figure = '', letter = '']) => {
    unit = units.get(letter.toLowerCase()) ?? unit / 60;
    return sum + Number(figure.replace(',', '.')) * unit;
  }, 0);
}

function plainly(text: string) {
  const figure = /^:?(\d+(?:[.,]\d+)?):?$/.exec(text)?.[1];
  return figure === undefined ? undefined : Number(figure.replace(',', '.'));
}
