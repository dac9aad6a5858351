import { execFileSync } from 'node:child_process';

function allProcesses() {
  const lines = execFileSync('ps', ['-A', '-ww', '-o', 'pid=,ppid=,stat=,args='], { encoding: 'utf8' })
    .trim()
    .split('\n');
  return lines
    .map((line) => /^\s*(\d+)\s+(\d+)\s+(\S+)\s+(.*)$/.exec(line))
    .filter((fields) => fields && !fields[3].startsWith('Z'))
    .map(([, pid, parent, , command]) => ({ pid: Number(pid), parent: Number(parent), command }));
}

/** The living processes below one that a test started. */
export function descendantsOf(pid, all = allProcesses()) {
  return all.filter(({ parent }) => parent === pid).flatMap((child) => [child, ...descendantsOf(child.pid, all)]);
}

export const running = (stack, pattern) =>
  descendantsOf(stack.process.pid).filter(({ command }) => pattern.test(command));

export const stillAlive = (processes) =>
  allProcesses().filter(({ pid, command }) =>
    processes.some((known) => known.pid === pid && known.command === command),
  );
