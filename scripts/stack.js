// Runs the production layout on this machine until Ctrl-C: PostgreSQL, S3, two API replicas and a worker.
// Its arguments are paths and flags for all three. Nothing is kept afterwards.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { startServices } from './stack/services.js';

const signalled = new Promise((resolve) => process.on('SIGINT', resolve).on('SIGTERM', resolve));
const { SWATH_PORT = '4000', ...inherited } = process.env;
const ports = SWATH_PORT === '0' ? ['0', '0'] : [SWATH_PORT, String(Number(SWATH_PORT) + 1)];

const services = await startServices();
console.log('More servers can join with:');
for (const [name, value] of Object.entries(services.env)) console.log(`  export ${name}=${value}`);

const data = mkdtempSync(join(tmpdir(), 'swath-data-'));
const commands = [...ports.map((port) => ['serve', '--role', 'api', '--port', port]), ['worker']];
const servers = commands.map((command, index) =>
  spawn(process.execPath, ['bin/swath.cjs', ...command, ...process.argv.slice(2)], {
    env: { ...inherited, ...services.env, SWATH_DATA: join(data, String(index)) },
    stdio: 'inherit',
  }),
);

const exits = servers.map((server) => once(server, 'exit'));
await Promise.race([signalled, ...exits]);
for (const server of servers) server.kill('SIGTERM');
process.exitCode = (await Promise.all(exits)).every(([code]) => code === 0) ? 0 : 1;
await services.stop();
rmSync(data, { recursive: true, force: true });
