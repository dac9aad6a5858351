/** What the programs have logged so far. A line that is still being written is left out. */
export const logLines = (stack) =>
  stack.log
    .split('\n')
    .slice(0, -1)
    .filter((line) => /^\{"(level|_aws)"/.test(line))
    .map((line) => JSON.parse(line));
