import { createRemoteJWKSet, errors, jwtVerify, SignJWT, type JWTPayload, type JWTVerifyGetKey } from 'jose';
import { LRUCache } from 'lru-cache';
import type { Caller } from '../../base/caller.js';
import { messageOf, SwathError } from '../../base/errors.js';
import type { Options } from '../options.js';
import { grantedBy } from './scopes.js';

type TokenOptions = Pick<Options, 'jwtSecret' | 'jwksUrl' | 'jwtIssuer' | 'jwtAudience'>;

export interface Identity {
  caller: Caller;
  /** Epoch milliseconds; Infinity for a token with no `exp`. */
  expiresAt: number;
}

const unauthenticated = (message: string): SwathError => new SwathError('UNAUTHENTICATED', message);

function strings(claim: unknown): string[] {
  return [claim].flat().filter((entry) => typeof entry === 'string');
}

function identityOf({ sub, exp, groups, scope }: JWTPayload): Identity {
  if (typeof sub !== 'string' || sub === '')
    throw unauthenticated('The token names no user: it needs "sub".');
  const scopes = grantedBy(strings(scope).flatMap((words) => words.split(' ')));
  return { caller: { id: sub, groups: strings(groups), scopes }, expiresAt: (exp ?? Infinity) * 1000 };
}

/** The algorithm picks the kind of key, so that a public key is never taken for a shared secret. */
function keyFinder({ jwtSecret, jwksUrl }: TokenOptions): JWTVerifyGetKey {
  const secret = jwtSecret && Buffer.from(jwtSecret);
  const published = jwksUrl && createRemoteJWKSet(new URL(jwksUrl));
  return async (header, token) => {
    const symmetric = header.alg.startsWith('HS');
    if (symmetric && secret) return secret;
    if (symmetric || !published) throw new Error(`tokens signed with ${header.alg} are not accepted`);
    return published(header, token).catch((error: unknown) => {
      const { JWKSNoMatchingKey, JWKSMultipleMatchingKeys, JOSENotSupported } = errors;
      if ([JWKSNoMatchingKey, JWKSMultipleMatchingKeys, JOSENotSupported].some((it) => error instanceof it)) {
        throw error;
      }
      throw new SwathError('UNAVAILABLE', 'The keys at --jwks-url could not be fetched. Try again shortly.');
    });
  };
}

/** Gives a function from an Authorization header to the identity that it proves. */
export function tokenVerifier(options: TokenOptions): (authorization?: string) => Promise<Identity> {
  const findKey = keyFinder(options);
  const claims = { issuer: options.jwtIssuer, audience: options.jwtAudience };
  // Short-lived, so that a key withdrawn from the JWKS stops working.
  const verified = new LRUCache<string, Identity>({ max: 10_000, ttl: 60_000 });

  return async (authorization = '') => {
    const token = /^Bearer +(\S+)$/i.exec(authorization)?.[1];
    if (!token) throw unauthenticated('This server needs a token. Send "Authorization: Bearer <token>".');
    const known = verified.get(token);
    if (known && known.expiresAt > Date.now()) return known;
    try {
      const identity = identityOf((await jwtVerify(token, findKey, claims)).payload);
      verified.set(token, identity);
      return identity;
    } catch (error) {
      if (error instanceof SwathError) throw error;
      if (error instanceof errors.JWTExpired) throw unauthenticated('The token has expired. Get a new one.');
      throw unauthenticated(`The token is not valid: ${messageOf(error)}.`);
    }
  };
}

export function mintToken(
  { jwtSecret, jwtIssuer, jwtAudience }: TokenOptions & { jwtSecret: string },
  { id, groups, scopes }: Caller & { id: string },
  seconds: number,
): Promise<string> {
  return new SignJWT({ sub: id, groups, scope: scopes.join(' '), iss: jwtIssuer, aud: jwtAudience })
    .setProtectedHeader({ alg: 'HS256', typ: 'JWT' })
    .setIssuedAt()
    .setExpirationTime(Math.floor(Date.now() / 1000) + seconds)
    .sign(Buffer.from(jwtSecret));
}
