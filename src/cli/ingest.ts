import { Command, Option } from 'commander';
import { addFlags, readFlags, type Setting } from './flags.js';
import type { IngestFlags } from './ingestFiles.js';

const SETTINGS: Setting[] = ['data', 'database', 'limits'];

export function ingestCommand(): Command {
  const command = new Command('ingest')
    .description('Ingest vector files, through the server that holds --data if one is running.')
    .argument('<files...>', 'Zipped shapefiles, .shp, GeoJSON, GeoJSON lines or CSV.')
    .option('--index <name>', "The index, or a name template. Default: the mapping's, else the file's name.")
    .option('--mapping <file>', 'A mapping file.')
    .addOption(new Option('--url <url>', 'A server to send the files to.').env('SWATH_URL'))
    .addOption(new Option('--token <token>', 'For a server that has authentication.').env('SWATH_TOKEN'));

  return addFlags(command, SETTINGS).action(async (files: string[], flags: IngestFlags) => {
    const { ingestFiles } = await import('./ingestFiles.js');
    if (!(await ingestFiles(files, flags, readFlags(command, SETTINGS)))) process.exitCode = 1;
  });
}
