#!/usr/bin/env node
import { availableParallelism } from 'node:os';
import { resolve } from 'node:path';
import { Command } from 'commander';
import { defaultLimits } from '../base/limit.js';
import { LIMITS } from '../server/limits.js';
import type { Options } from '../server/options.js';
import { startServer } from '../server/start.js';

const collect = (value: string, earlier: string[]): string[] => [...earlier, value];
const pairs = (all: string[]): [string, string][] =>
  all.map((pair) => [pair.split('=')[0], pair.slice(pair.indexOf('=') + 1)]);

const program = new Command('swath');
program
  .command('serve [paths...]')
  .option('--port <port>', '', Number, 4000)
  .option('--host <host>', '', '127.0.0.1')
  .option('--data <dir>', '', '.swath')
  .option('--allow-source <prefix>', '', collect, [])
  .option('--archive <path>', '', collect, [])
  .option('--inbox <path>', '', collect, [])
  .option('--basemap <name=url>', '', collect, [])
  .option('--plugin <file>', '', collect, [])
  .option('--limit <name=value>', '', collect, [])
  .option('--database <url>')
  .option('--storage <url>')
  .option('--workers <n>', '', Number, availableParallelism())
  .action(
    async (paths: string[], flags: Omit<Options, 'basemap'> & { basemap: string[]; limit: string[] }) => {
      const limits = {
        ...defaultLimits(LIMITS),
        ...Object.fromEntries(pairs(flags.limit).map(([name, value]) => [name, Number(value)])),
      };
      const server = await startServer({
        ...flags,
        paths,
        limits,
        data: resolve(flags.data),
        basemap: Object.fromEntries(pairs(flags.basemap)),
      });
      console.log(`Swath is at ${server.url}/graphql`);
      process.once('SIGTERM', () => void server.close());
    },
  );
await program.parseAsync();
