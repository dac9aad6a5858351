import type { Command } from 'commander';
import { doctorCommands } from './doctor.ts';

/** The commands of whoever runs an installation, rather than of its users. */
export function operatorCommands(program: Command) {
  doctorCommands(program);
}
