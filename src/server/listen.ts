import { once } from 'node:events';
import type { Server } from 'node:http';
import { isIPv6, type AddressInfo } from 'node:net';
import { badInput, systemCode } from '../base/errors.js';
import { after } from './deadline.js';
import type { Options } from './options.js';

/** Gives the address to open. */
export async function listen(server: Server, { host, port }: Options): Promise<string> {
  // Longer than the usual load balancer's, so that it is never the server that closes a connection first.
  server.keepAliveTimeout = 75_000;
  // A large upload may take hours, so it is silence that ends a request, and not its length.
  server.requestTimeout = 0;
  server.timeout = 600_000;

  await once(server.listen(port, host), 'listening').catch((error: unknown) => {
    const code = systemCode(error);
    if (code === 'EADDRINUSE')
      throw badInput(`Port ${port} is in use. Stop what has it, or give another --port.`);
    throw badInput(`Swath cannot listen on ${host}, port ${port} (${code}). Give another --host or --port.`);
  });
  const reachable = host === '0.0.0.0' || host === '::' ? '127.0.0.1' : host;
  return `http://${isIPv6(reachable) ? `[${reachable}]` : reachable}:${(server.address() as AddressInfo).port}`;
}

/** Stops accepting connections, and gives requests in progress a while to end. */
export async function drain(server: Server, seconds: number): Promise<void> {
  if (!server.listening) return;
  const sweep = setInterval(() => server.closeIdleConnections(), 20);
  const cut = after(seconds * 1000, () => server.closeAllConnections());
  await once(server.close(), 'close');
  clearInterval(sweep);
  clearTimeout(cut);
}
