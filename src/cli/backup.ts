import { existsSync } from 'node:fs';
import { Command } from 'commander';
import { badInput } from '../base/errors.js';
import type { Manifest } from '../server/backup/manifest.js';
import type { Options } from '../server/options.js';
import type { Core } from '../server/part.js';
import { addFlags, readFlags, type Setting } from './flags.js';

const SETTINGS: Setting[] = ['data', 'database', 'storage'];

async function optionsOf(command: Command): Promise<Options> {
  return (await import('../server/resolveOptions.js')).resolveOptions(readFlags(command, SETTINGS));
}

/** Gives what was copied, in words. */
async function copy(options: Options, work: (core: Core) => Promise<Manifest>): Promise<string> {
  const core = await (await import('../server/core.js')).openCore(options);
  const { tables, files } = await work(core).finally(() => core.database.close());
  const rows = Object.values(tables).reduce((sum, count) => sum + count, 0);
  return `rows: ${rows}, stored files: ${Object.keys(files).length - 1}`;
}

export function backupCommand(): Command {
  const command = new Command('backup')
    .description('Copy every table and stored file into a new folder.')
    .argument('<dir>', 'The folder to make.');
  return addFlags(command, SETTINGS).action(async (folder: string) => {
    const options = await optionsOf(command);
    // Opening it would make an empty store, and a mistyped name would give an empty backup.
    if (!options.database && !existsSync(options.data)) {
      throw badInput(`There is no data at "${options.data}". Give the server's --data or --database.`);
    }
    const { backUp } = await import('../server/backup/backUp.js');
    console.log(`Backed up to ${folder} (${await copy(options, (core) => backUp(core, folder))}).`);
  });
}

export function restoreCommand(): Command {
  const command = new Command('restore')
    .description('Load a backup into an empty store of either kind.')
    .argument('<dir>', 'A folder that "swath backup" made.');
  return addFlags(command, SETTINGS).action(async (folder: string) => {
    const { restore } = await import('../server/backup/restore.js');
    console.log(
      `Restored ${folder} (${await copy(await optionsOf(command), (core) => restore(core, folder))}).`,
    );
  });
}
