import { createHmac, timingSafeEqual } from 'node:crypto';
import type { Caller, Scope } from '../../base/caller.js';
import { SwathError } from '../../base/errors.js';

/** The query parameter that holds `<format>.<claims>.<MAC>`. */
export const SIGNATURE = 'signature';
const FORMAT = '1';

type Claims = [expiresAt: number, id: string | null, groups: string[], scopes: Scope[]];

/** Lets a URL stand in for its caller's token, for one resource and a while. */
export class Signatures {
  constructor(
    private readonly key: Buffer,
    private readonly seconds: number,
  ) {}

  sign(path: string, query: URLSearchParams, { id, groups, scopes }: Caller): string {
    // Expiry moves in steps, so that a URL asked for twice is usually the same, and browsers' caches hit.
    const step = Math.max(1, Math.floor(this.seconds / 10));
    const claims: Claims = [Math.ceil((Date.now() / 1000 + this.seconds) / step) * step, id, groups, scopes];
    return this.seal(path, query, Buffer.from(JSON.stringify(claims)).toString('base64url'));
  }

  verify(path: string, query: URLSearchParams): Caller {
    const given = query.get(SIGNATURE) ?? '';
    const claims = given.split('.')[1] ?? '';
    const [found, expected] = [Buffer.from(given), Buffer.from(this.seal(path, query, claims))];
    if (found.length !== expected.length || !timingSafeEqual(found, expected)) {
      throw new SwathError('FORBIDDEN', "This URL's signature does not fit it. Use it as the API gave it.");
    }
    const [expiresAt, id, groups, scopes] = JSON.parse(Buffer.from(claims, 'base64url').toString()) as Claims;
    if (expiresAt * 1000 <= Date.now()) {
      throw new SwathError('FORBIDDEN', 'This URL has expired. Ask the API for a new one.');
    }
    return { id, groups, scopes };
  }

  private seal(path: string, query: URLSearchParams, claims: string): string {
    const resource = path.split('/', 3);
    const parameters = [...query].filter(([name]) => name !== SIGNATURE).sort();
    const mac = createHmac('sha256', this.key).update(JSON.stringify([FORMAT, resource, parameters, claims]));
    return `${FORMAT}.${claims}.${mac.digest('base64url')}`;
  }
}
