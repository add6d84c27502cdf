import { Command } from 'commander';
import { badInput } from '../base/errors.js';
import { SCOPES } from '../server/access/scopes.js';
import { addFlags, listIn, readFlags, type Setting } from './flags.js';

const SETTINGS: Setting[] = ['jwtSecret', 'jwtIssuer', 'jwtAudience'];
const SECONDS_IN: Record<string, number> = { '': 1, s: 1, m: 60, h: 3600, d: 86_400 };

interface TokenFlags {
  sub: string;
  scope: string;
  groups?: string;
  expires: string;
}

function secondsOf(duration: string): number {
  const [, count, unit] = /^([1-9]\d{0,9})([smhd]?)$/.exec(duration) ?? [];
  if (!count) throw badInput(`--expires "${duration}" must be a duration such as 90s, 15m, 12h or 30d.`);
  return Number(count) * SECONDS_IN[unit];
}

export function tokenCommand(): Command {
  const command = new Command('token')
    .description('Print a token for a server that has --jwt-secret.')
    .requiredOption('--sub <user>', 'The user that it names.')
    .option('--scope <scope>', 'read, write or admin; each includes those before it.', 'read')
    .option('--groups <names>', "The user's groups, separated by commas.")
    .option('--expires <duration>', 'How long it works: 90s, 15m, 12h or 30d.', '12h');

  return addFlags(command, SETTINGS).action(async ({ sub, scope, groups, expires }: TokenFlags) => {
    const { jwtSecret, ...claims } = readFlags(command, SETTINGS) as Partial<Record<Setting, string>>;
    if (!jwtSecret) throw badInput("Give the server's secret in --jwt-secret or SWATH_JWT_SECRET.");
    if (!sub) throw badInput('--sub must name a user.');
    const words = listIn(scope, /[ ,]/);
    const scopes = SCOPES.filter((known) => words.includes(known));
    if (scopes.length < Math.max(1, new Set(words).size)) {
      throw badInput(`--scope "${scope}" must be read, write or admin.`);
    }
    const { mintToken } = await import('../server/access/tokens.js');
    const caller = { id: sub, groups: listIn(groups), scopes };
    console.log(await mintToken({ ...claims, jwtSecret }, caller, secondsOf(expires)));
  });
}
