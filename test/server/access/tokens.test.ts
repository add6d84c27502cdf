import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { exportJWK, exportSPKI, generateKeyPair, SignJWT, UnsecuredJWT } from 'jose';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { tokenVerifier } from '../../../src/server/access/tokens.js';
import { swath } from '../../support/cli.js';
import { SECRET, token } from '../../support/tokens.js';

const now = () => Math.floor(Date.now() / 1000);

describe('with a secret', () => {
  const verify = tokenVerifier({ jwtSecret: SECRET });
  const callerOf = async (claims: object) => (await verify(`Bearer ${await token({ ...claims })}`)).caller;

  test('a scope includes those below it, and foreign scopes grant nothing', async () => {
    expect(await callerOf({ sub: 'ann', scope: 'openid write', groups: ['crew'] })).toEqual({
      id: 'ann',
      groups: ['crew'],
      scopes: ['read', 'write'],
    });
    expect((await callerOf({ sub: 'ann', scope: ['admin'] })).scopes).toEqual(['read', 'write', 'admin']);
    expect((await callerOf({ sub: 'ann', scope: 'openid readonly' })).scopes).toEqual([]);
  });

  test.each([
    ['no header', async () => undefined, 'needs a token'],
    ['another scheme', async () => 'Basic YTpi', 'needs a token'],
    ['text', async () => 'Bearer hello', 'not valid'],
    ['another secret', async () => `Bearer ${await token({ sub: 'ann' }, 'another')}`, 'not valid'],
    ['no signature', async () => `Bearer ${new UnsecuredJWT({ sub: 'ann' }).encode()}`, 'not valid'],
    ['no user', async () => `Bearer ${await token({ scope: 'admin' })}`, '"sub"'],
    ['a past expiry', async () => `Bearer ${await token({ sub: 'ann', exp: now() - 1 })}`, 'expired'],
  ])('%s is refused', async (_, header, message) => {
    await expect(verify(await header())).rejects.toMatchObject({
      code: 'UNAUTHENTICATED',
      message: expect.stringContaining(message),
    });
  });

  test('a token that has been accepted still expires', async () => {
    const header = `Bearer ${await token({ sub: 'ann', exp: now() + 10 })}`;
    await verify(header);
    vi.setSystemTime(Date.now() + 11_000);
    onTestFinished(() => void vi.useRealTimers());
    await expect(verify(header)).rejects.toThrow('expired');
  });

  test('"swath token" mints one for the audience that is asked for', async () => {
    const flags = ['--sub', 'ann', '--scope', 'write', '--groups', 'a,b', '--expires', '15m'];
    const { stdout } = await swath(['token', ...flags, '--jwt-audience', 'maps'], {
      SWATH_JWT_SECRET: SECRET,
    });
    const header = `Bearer ${stdout.trim()}`;
    const { caller, expiresAt } = await tokenVerifier({ jwtSecret: SECRET, jwtAudience: 'maps' })(header);
    expect(caller).toEqual({ id: 'ann', groups: ['a', 'b'], scopes: ['read', 'write'] });
    expect((expiresAt - Date.now()) / 60_000).toBeCloseTo(15, 0);
    await expect(tokenVerifier({ jwtSecret: SECRET, jwtAudience: 'mail' })(header)).rejects.toThrow('"aud"');
  });
});

test('with a JWKS, only published keys count, and an outage is not called a bad token', async () => {
  const [ours, theirs] = [await generateKeyPair('ES256'), await generateKeyPair('ES256')];
  const keys = [await exportJWK(ours.publicKey)];
  let down = true;
  const provider = createServer((_, response) =>
    response.writeHead(down ? 500 : 200).end(JSON.stringify({ keys })),
  );
  await once(provider.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void provider.close());

  const verify = tokenVerifier({ jwksUrl: `http://127.0.0.1:${(provider.address() as AddressInfo).port}/` });
  const signedBy = async (key: typeof ours) =>
    `Bearer ${await new SignJWT({ sub: 'ann' }).setProtectedHeader({ alg: 'ES256' }).sign(key.privateKey)}`;

  await expect(verify(await signedBy(ours))).rejects.toMatchObject({ code: 'UNAVAILABLE' });
  down = false;
  expect((await verify(await signedBy(ours))).caller.id).toBe('ann');
  await expect(verify(await signedBy(theirs))).rejects.toMatchObject({ code: 'UNAUTHENTICATED' });
  const publicKeyAsSecret = await token({ sub: 'ann' }, await exportSPKI(ours.publicKey));
  await expect(verify(`Bearer ${publicKeyAsSecret}`)).rejects.toThrow('HS256 are not accepted');
});
