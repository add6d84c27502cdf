import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { chownSync, existsSync, readdirSync } from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';

const DEBIAN = '/usr/lib/postgresql';

/** Debian keeps the server's programs off the PATH. */
function program(name) {
  const versions = existsSync(DEBIAN) ? readdirSync(DEBIAN).sort((a, b) => b - a) : [];
  return versions.map((version) => join(DEBIAN, version, 'bin', name)).find(existsSync) ?? name;
}

/** PostgreSQL will not run as root. */
function account() {
  if (process.getuid?.() !== 0) return {};
  const [uid, gid] = ['-u', '-g'].map((flag) => Number(execFileSync('id', [flag, 'postgres'])));
  return { uid, gid };
}

async function freePort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address();
  await once(server.close(), 'close');
  return port;
}

/** A new PostgreSQL cluster in the empty `folder`, on a free loopback port. It ends with this process. */
export async function startPostgres(folder, settings = {}) {
  const owner = account();
  if (owner.uid) chownSync(folder, owner.uid, owner.gid);
  const options = { ...owner, cwd: folder };
  const layout = [
    '-D',
    folder,
    '-U',
    'swath',
    '-A',
    'trust',
    '-E',
    'UTF8',
    '--locale',
    'C.UTF-8',
    '--no-sync',
  ];
  execFileSync(program('initdb'), layout, options);

  const port = await freePort();
  const all = { port, listen_addresses: '127.0.0.1', unix_socket_directories: '', ...settings };
  const flags = Object.entries(all).flatMap(([name, value]) => ['-c', `${name}=${value}`]);
  let server;

  function start() {
    server = spawn(program('postgres'), ['-D', folder, ...flags], {
      ...options,
      // Ctrl-C must not reach it before the servers that use it have ended.
      detached: true,
      stdio: ['ignore', 'ignore', 'pipe'],
    });
    let log = '';
    return new Promise((resolve, reject) => {
      server.on('exit', () => reject(new Error(`PostgreSQL did not start:\n${log}`)));
      server.stderr.on('data', (chunk) => {
        log = log.slice(-2000) + chunk;
        if (log.includes('ready to accept connections')) resolve();
      });
    });
  }

  /** SIGINT drops every connection and shuts down; SIGQUIT is a crash. */
  async function stop(signal = 'SIGINT') {
    if (server.kill(signal)) await once(server, 'exit');
  }

  process.on('exit', () => server.kill('SIGQUIT'));
  await start();
  return { url: `postgres://swath@127.0.0.1:${port}/postgres`, start, stop };
}
