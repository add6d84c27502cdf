import { Command } from 'commander';
import { SwathError } from '../base/errors.js';
import { VERSION } from '../base/version.js';
import { backupCommand, restoreCommand } from './backup.js';
import { ingestCommand } from './ingest.js';
import { limitsCommand } from './limits.js';
import { serveCommand, workerCommand } from './serve.js';
import { tokenCommand } from './token.js';

// Each command imports the server only when it runs, so that --help answers at once.
const program = new Command('swath')
  .description('A GraphQL server for satellite imagery and vector data.')
  .version(VERSION)
  .addCommand(serveCommand())
  .addCommand(ingestCommand())
  .addCommand(workerCommand())
  .addCommand(backupCommand())
  .addCommand(restoreCommand())
  .addCommand(tokenCommand())
  .addCommand(limitsCommand());

try {
  await program.parseAsync();
} catch (error) {
  console.error(error instanceof SwathError ? `swath: ${error.message}` : error);
  process.exit(1);
}
