import { SignJWT, type JWTPayload } from 'jose';

export const SECRET = 'a-secret-for-tests-that-is-long-enough';

/** The flags that turn authentication on. */
export const AUTHENTICATED = ['--jwt-secret', SECRET];

export function token(claims: JWTPayload, secret = SECRET) {
  return new SignJWT(claims).setProtectedHeader({ alg: 'HS256' }).sign(Buffer.from(secret));
}

/** The headers of a user, for `client(server.url, headers)` or `fetch`. */
export async function bearer(sub: string, scope = 'write', groups: string[] = []) {
  return { authorization: `Bearer ${await token({ sub, scope, groups })}` };
}
