import { rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { Command } from 'commander';
import type { Options } from '../server/options.js';
import type { Swath } from '../server/swath.js';
import { addFlags, ALL_SETTINGS, listIn, readFlags, type Setting } from './flags.js';

const PATHS = 'Folders of imagery to serve and catalog (SWATH_PATHS).';

/** Time for jobs and the database to close, beyond that which requests get. */
const CLOSING_SECONDS = 20;

/** Quicker than `import`, which waits on four calls to another thread for each of a thousand files. */
const load = createRequire(import.meta.url);

async function run(
  settings: object,
  announce: (swath: Swath, options: Options) => Promise<void>,
): Promise<void> {
  // The handlers stay, since under npm one Ctrl-C arrives twice.
  const signalled = new Promise((resolve) => process.on('SIGTERM', resolve).on('SIGINT', resolve));
  const { resolveOptions } = load(
    '../server/resolveOptions.js',
  ) as typeof import('../server/resolveOptions.js');
  const options = resolveOptions(settings);
  const swath = await (load('../server/swath.js') as typeof import('../server/swath.js')).startSwath(options);
  try {
    await Promise.race([signalled, Promise.all([swath.ready, announce(swath, options), signalled])]);
  } finally {
    const patience = options.limits.shutdownSeconds + CLOSING_SECONDS;
    setTimeout(() => {
      console.error(`swath: Work was still running after ${patience} s, and was cut off.`);
      process.exit(1);
    }, patience * 1000).unref();
    await swath.close();
  }
  // A plug-in's timer or a library's idle connection must not keep a closed server alive.
  process.exit(0);
}

/** Lets `swath ingest` find the server that holds a data folder. */
function leaveAddress(data: string, url: string): void {
  const file = join(data, 'server.json');
  writeFileSync(file, JSON.stringify({ url, pid: process.pid }));
  process.on('exit', () => rmSync(file, { force: true }));
}

const pathsOf = ({ args }: Command): string[] => (args.length > 0 ? args : listIn(process.env.SWATH_PATHS));

export function serveCommand(): Command {
  const command = new Command('serve')
    .description('Serve imagery and vectors through GraphQL.')
    .argument('[paths...]', `${PATHS} With none, a synthetic sample is served.`);
  return addFlags(command, ALL_SETTINGS).action(() => {
    const [flags, paths] = [readFlags(command, ALL_SETTINGS), pathsOf(command)];
    // A shared database is somebody's real catalog, which the sample must not enter.
    const sample = paths.length === 0 && (flags.archive as string[]).length === 0 && !flags.database;
    return run({ ...flags, paths, sample }, async (swath, options) => {
      const url = await swath.listen();
      leaveAddress(options.data, url);
      if (sample) console.log('No folder was given, so this is a synthetic sample.');
      console.log(`Swath is at ${url}/graphql\nIts map is at ${url}/`);
    });
  });
}

export function workerCommand(): Command {
  const apiOnly: Setting[] = ['role', 'corsOrigin', 'publicUrl'];
  const settings = ALL_SETTINGS.filter((setting) => !apiOnly.includes(setting));
  const command = new Command('worker')
    .summary('Run the jobs of the servers that share a database.')
    .description(
      'Run the jobs of the servers that share a database. It listens only if given --port, and then only ' +
        'for /healthz, /readyz and /metrics.',
    )
    .argument('[paths...]', PATHS);
  return addFlags(command, settings).action(() => {
    const flags = readFlags(command, settings);
    return run({ ...flags, paths: pathsOf(command), role: 'worker' }, async (swath) => {
      if (flags.port !== undefined) console.log(`Swath is at ${await swath.listen()}/readyz`);
      await swath.ready;
      console.log('The worker is waiting for jobs.');
    });
  });
}
