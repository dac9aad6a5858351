// npm run faults -- [--seed 1] [--jobs 1000] [--faults 200] [--log FILE]
// docs/guarantees.md says what it does.

import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { pathWithTools } from '../../infra/local/tools.ts';
import { mountSmallDisk } from './full-disk.ts';

const option = (value) => ({ type: 'string', default: value });
const { values } = parseArgs({
  options: { seed: option('1'), jobs: option('1000'), faults: option('200'), log: { type: 'string' } },
});

const folder = mkdtempSync(join(tmpdir(), 'tapeloft-faults-'));
Object.assign(process.env, { TEST_FOLDER: folder, PATH: pathWithTools(), AWS_EC2_METADATA_DISABLED: 'true' });
const disk = mountSmallDisk(folder, '600m');
if (!disk) console.log('No disk is filled: mounting a small one needs root on Linux.');
process.on('SIGINT', () => process.exit(130));
process.on('exit', () => {
  disk?.unmount();
  rmSync(folder, { recursive: true, force: true });
});

// Only now, since it makes its recordings in that folder.
const { runWithFaults } = await import('./run.ts');
const { strikes, steps, restarts, before, repair, after } = await runWithFaults({
  ...{ seed: values.seed, jobs: Number(values.jobs), faults: Number(values.faults), sweeps: true, disk },
  onStrike: (fault, step) => console.log(`${fault}: ${step}`),
  onEnd: (log) => values.log && writeFileSync(values.log, log),
});

const endings = Map.groupBy(after.jobs, ({ status, reason }) => [status, reason].filter(Boolean).join(' as '));
const killedAt = new Set(strikes.filter(({ fault }) => fault.startsWith('kill')).map(({ step }) => step));
const spared = steps.filter((step) => !killedAt.has(step));
console.log(
  `\n${strikes.length} faults, ${strikes.filter(({ isSweep }) => isSweep).length} of them the sweep's, and ${restarts} restarts`,
);
console.log([`${steps.length} steps, and no kill at ${spared.length}`, ...spared].join('\n  '));
console.log(
  `${after.jobs.length} jobs: ${[...endings].map(([ending, jobs]) => `${jobs.length} ${ending}`).join(', ')}`,
);
for (const { work, message } of after.jobs.filter(({ status }) => status === 'failed'))
  console.log(`  ${work.kind}: ${message}`);
console.log([`${before.leftOver.length} things left for the repair`, ...before.leftOver].join('\n  '));
console.log(`tapeloft doctor --repair: ${repair.message}`);
const broken = [...before.broken, ...[...after.broken, ...after.leftOver].map((line) => `After the repair: ${line}`)];
console.log([`${broken.length} promises broken`, ...broken].join('\n  '));
process.exitCode = broken.length > 0 ? 1 : 0;
