import { Gauge } from 'prom-client';
import type { RequestScope } from '../../api/context.js';
import { UNRESTRICTED, type Caller } from '../../base/caller.js';
import { authenticates } from '../options.js';
import type { Core } from '../part.js';
import { Admission } from './admission.js';
import { Origins } from './origins.js';
import { SIGNATURE, Signatures } from './signatures.js';
import { signingKey } from './signingKey.js';
import { tokenVerifier, type Identity } from './tokens.js';

/** Who gets in, by the same rules over HTTP and WebSocket. */
export interface Gate {
  origins: Origins;
  admission: Admission;
  /** Absent when authentication is off. */
  signatures?: Signatures;
  identify(authorization?: string): Promise<Identity>;
  /** `base` is the address by which the caller reached the server. */
  linker(base: string, caller: Caller): RequestScope['link'];
}

const ANYONE: Identity = { caller: UNRESTRICTED, expiresAt: Infinity };

export async function createGate({ options, database, metrics, log }: Core): Promise<Gate> {
  const { jwtSecret, limits, publicUrl } = options;
  if (jwtSecret && jwtSecret.length < 32)
    log.warn('--jwt-secret is short enough to guess: use 32 characters');
  const signatures = authenticates(options)
    ? new Signatures(await signingKey(jwtSecret, database), limits.linkSeconds)
    : undefined;

  const admission = new Admission(limits);
  new Gauge({
    name: 'swath_open_requests',
    help: 'Requests and subscriptions in progress.',
    labelNames: ['kind'],
    registers: [metrics],
    collect() {
      this.set({ kind: 'request' }, admission.open.openRequests);
      this.set({ kind: 'subscription' }, admission.open.openSubscriptions);
    },
  });

  return {
    origins: new Origins(options),
    admission,
    signatures,
    identify: signatures ? tokenVerifier(options) : () => Promise.resolve(ANYONE),
    linker:
      (base, caller) =>
      (path, parameters = {}) => {
        const query = new URLSearchParams();
        for (const [name, value] of Object.entries(parameters)) {
          if (value !== undefined) query.set(name, String(value));
        }
        // The viewer, at the root, is public and asks for a token itself.
        if (signatures && path !== '/') query.set(SIGNATURE, signatures.sign(path, query, caller));
        return `${publicUrl ?? base}${path}${query.size ? '?' : ''}${query.toString()}`;
      },
  };
}
