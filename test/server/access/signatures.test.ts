import fc from 'fast-check';
import { afterEach, expect, test, vi } from 'vitest';
import type { Caller } from '../../../src/base/caller.js';
import { Signatures } from '../../../src/server/access/signatures.js';

const signatures = new Signatures(Buffer.from('key'), 3600);
const ANN: Caller = { id: 'ann', groups: ['équipe'], scopes: ['read'] };

function signed(path: string, parameters: Record<string, string> = {}) {
  const query = new URLSearchParams(parameters);
  query.set('signature', signatures.sign(path, query, ANN));
  return new URLSearchParams(query.toString());
}

afterEach(() => void vi.useRealTimers());

test('a signature gives back its caller, whatever the parameters hold', () => {
  const parameters = fc.dictionary(fc.stringMatching(/^[a-z]{1,5}$/), fc.string({ unit: 'grapheme' }));
  fc.assert(
    fc.property(parameters, (given) => {
      expect(signatures.verify('/tiles/a/3/1/2.png', signed('/tiles/a/{z}/{x}/{y}.png', given))).toEqual(ANN);
    }),
  );
});

test('it fits no other resource, parameter or key', () => {
  const query = signed('/tiles/a', { size: '1' });
  for (const path of ['/tiles/b', '/files/a', '/tiles']) {
    expect(() => signatures.verify(path, query)).toThrow('does not fit');
  }
  for (const changed of [`${query}&size=2`, `${query}&more=1`, `${query}`.replace('size=1&', '')]) {
    expect(() => signatures.verify('/tiles/a', new URLSearchParams(changed))).toThrow('does not fit');
  }
  expect(() => new Signatures(Buffer.from('other'), 3600).verify('/tiles/a', query)).toThrow('does not fit');
});

test('a change to any one character is refused', () => {
  const good = signed('/tiles/a').get('signature')!;
  for (let at = 0; at < good.length; at++) {
    const signature = good.slice(0, at) + (good[at] === 'A' ? 'B' : 'A') + good.slice(at + 1);
    expect(() => signatures.verify('/tiles/a', new URLSearchParams({ signature }))).toThrow('does not fit');
  }
});

test('it stays the same for minutes, works for its whole time, and expires within a tenth more', () => {
  const start = Date.UTC(2020, 0, 1, 0, 0, 1);
  vi.setSystemTime(start);
  const query = signed('/tiles/a');
  vi.setSystemTime(start + 300_000);
  expect(String(signed('/tiles/a'))).toBe(String(query));
  vi.setSystemTime(start + 3_600_000);
  expect(signatures.verify('/tiles/a', query)).toEqual(ANN);
  vi.setSystemTime(start + 3_960_000);
  expect(() => signatures.verify('/tiles/a', query)).toThrow('expired');
});
