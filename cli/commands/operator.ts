import type { Command } from 'commander';
import { costCommand } from './cost.ts';
import { deployCommand } from './deploy.ts';
import { doctorCommands } from './doctor.ts';
import { recoverAdminCommand } from './recover-admin.ts';
import { redriveCommand } from './redrive.ts';

/**
 * The commands of whoever runs an installation, rather than of its users.
 * Each loads what it needs of AWS only when it runs, so that the other commands start quickly.
 */
export function operatorCommands(program: Command) {
  for (const register of [doctorCommands, deployCommand, costCommand, redriveCommand, recoverAdminCommand]) {
    register(program);
  }
}
