import fc from 'fast-check';
import { expect, test } from 'vitest';
import { SwathError } from '../../../src/base/errors.js';
import { failure, feature, type Fixture } from './fixture.js';

export function queryMistakes(t: Fixture) {
  test.each([
    ['item_type:(Road OR', 19, /expected a term.*found the end/],
    ['(a b', 5, /expected "\)" to close the "\(" at position 1/],
    ['a) b', 2, /no "\(" is open/],
    ['a AND OR b', 7, /expected a term, and found "OR"/],
    ['name:"open', 6, /closing "/],
    ['item_date:[2017 2018]', 17, /expected "TO"/],
    ['item_date:[2017 TO 2018', 24, /expected "]" or "}"/],
    ['item_date:[2016-31-01 TO now]', 12, /expected a date.*"2016-31-01"/],
    ['item_date:now-1x', 11, /expected a date/],
    ['attributes.cars_int:many', 21, /expected a number/],
    ['max_x:1*', 7, /expected a number/],
    ['name:-road', 6, /expected a term/],
    ['road~3', 5, /0, 1 or 2 edits/],
    ['name:/(a)\\1/', 10, /escaped symbol/],
    ['name:/(?=a)/', 8, /expected a character/],
    ['name:/(a{99}){99}/', 7, /repeats to over/],
    ['[1 TO 2]', 1, /a field before the range/],
    ['a item_typ:Road', 3, /Did you mean "item_type"\?/],
    ['league:National', 1, /Did you mean "attributes.league"\?/],
    ['attribute.leage:x', 1, /Did you mean "attributes.league"\?/],
  ])('%s is refused with its position and what was expected', async (query, position, message) => {
    await t.write(feature('a', { league: 'National' }));
    await expect(t.ids(query)).rejects.toMatchObject({
      ...failure('BAD_USER_INPUT', message),
      details: { position },
    });
  });

  test('a query past a limit is refused by the name of the limit, and one at the limit is answered', async () => {
    await t.write(feature('a', { name: 'w1023', n: 1023 }));
    const terms = (count: number, field: string) =>
      Array.from({ length: count }, (_, n) => field + n).join(' ');
    await expect(t.ids('a'.repeat(16_385))).rejects.toMatchObject(failure('LIMIT_EXCEEDED', /queryLength/));
    await expect(t.ids('('.repeat(5000))).rejects.toMatchObject(failure('LIMIT_EXCEEDED', /queryNesting/));
    await expect(t.ids(terms(1025, 'w'))).rejects.toMatchObject(failure('LIMIT_EXCEEDED', /queryTerms/));
    await expect(t.ids(terms(1024, '+w'))).rejects.toMatchObject(
      failure('LIMIT_EXCEEDED', /queryComparisons/),
    );
    expect(await t.ids(terms(1023, '-w'))).toEqual(['a']);
    expect(await t.ids(terms(1024, 'w'))).toEqual(['a']);
    expect(await t.ids(`attributes.n:(${terms(1024, '')})`)).toEqual(['a']);
    expect(await t.ids(`${'('.repeat(32)}w1023${')'.repeat(32)}`)).toEqual(['a']);
    expect(await t.ids(`${'abcdefghij'.repeat(4)}~2`)).toEqual([]);
  });

  test('any run of the syntax gives a result or a coded error', async () => {
    await t.write(feature('a', { name: 'a b', x: [1, 'a'] }));
    const pieces = [
      'name:',
      'attributes.x:',
      'attributes.x_int:',
      'item_date:',
      'id:',
      '_exists_:',
      ' TO ',
      ' AND ',
      ' NOT ',
      'now',
      '1e999',
      '\0',
      'é',
      ...'ab1 ()[]{}"//*?~^\\+-<>=|.,$',
    ];
    const regex = fc
      .string({ unit: fc.constantFrom(...'a1é.*+?|()[]^$-{},\\dWs:'), maxLength: 8 })
      .map((text) => `name:/${text}/`);
    await fc.assert(
      fc.asyncProperty(
        fc.oneof(regex, fc.string({ unit: fc.constantFrom(...pieces), maxLength: 7 })),
        async (query) => {
          await t
            .ids(query)
            .catch((error) =>
              expect(error).toMatchObject({ constructor: SwathError, code: 'BAD_USER_INPUT' }),
            );
        },
      ),
      { numRuns: 500 },
    );
  });
}
