import type { IncomingHttpHeaders } from 'node:http';
import { SwathError } from '../../base/errors.js';
import { authenticates, type Options } from '../options.js';

const LOOPBACK = /^(([\w-]+\.)*localhost|127(\.\d{1,3}){3}|\[::1\])(:\d+)?$/i;

/** Whether a host, with or without a port, can only be this machine. */
export function isLoopback(host: string): boolean {
  return host === '::1' || LOOPBACK.test(host);
}

/** Keeps other sites' pages from using a visitor's browser to reach the server. */
export class Origins {
  private readonly publicUrl?: URL;
  private readonly anyHost: boolean;
  private readonly listed: Set<string>;

  constructor(options: Options) {
    this.publicUrl = options.publicUrl ? new URL(options.publicUrl) : undefined;
    this.anyHost = authenticates(options) || options.allowUnauthenticated;
    this.listed = new Set(options.corsOrigin);
    if (this.publicUrl) this.listed.add(this.publicUrl.origin);
  }

  /** A page whose name was pointed at 127.0.0.1 is its own origin, and only its Host header gives it away. */
  checkHost({ host = '' }: IncomingHttpHeaders): void {
    if (this.anyHost || isLoopback(host) || host === this.publicUrl?.host) return;
    throw new SwathError(
      'FORBIDDEN',
      `The host "${host}" is not this machine. Use localhost, or name the host with --public-url.`,
    );
  }

  checkOrigin({ origin, host }: IncomingHttpHeaders): void {
    if (origin === undefined || this.listed.has(origin) || this.listed.has('*')) return;
    const from = URL.parse(origin)?.host;
    if (from && (from === host || isLoopback(from))) return;
    throw new SwathError(
      'FORBIDDEN',
      `Pages from "${origin}" may not call Swath. Allow it with --cors-origin.`,
    );
  }
}
