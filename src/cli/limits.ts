import { Command } from 'commander';
import { LIMITS } from '../server/limits.js';

export function limitsCommand(): Command {
  return new Command('limits').description('List the limits that --limit can change.').action(() => {
    for (const [name, limit] of Object.entries(LIMITS)) {
      console.log(`${`${name}=${limit.default}`.padEnd(34)} ${limit.description}`);
    }
  });
}
