// Random items, queries and aggregations, each with what it means in plain JavaScript.
import fc from 'fast-check';

const word = fc.constantFrom('ab', 'abc', 'ba', 'Cab', 'çab', 'b', 'x1');
const sentence = fc
  .array(word, { minLength: 1, maxLength: 4 })
  .chain((words) => fc.constantFrom(' ', '-', ', ').map((gap) => words.join(gap)));
const number = fc.integer({ min: -4, max: 8 }).map((n) => n / 2);
const day = fc
  .integer({ min: 0, max: 90 })
  .map((n) => new Date(Date.UTC(2020, 0, 1 + n)).toISOString().slice(0, 10));
const oneOrSeveral = <T>(value: fc.Arbitrary<T>) => fc.oneof(value, value, fc.array(value, { maxLength: 3 }));

export const properties = fc.record(
  {
    item_date: fc
      .tuple(day, fc.constantFrom('00:00:00.000', '13:00:00.000', '23:59:59.999'))
      .map(([date, time]) => `${date}T${time}Z`),
    name: sentence,
    item_type: fc.array(sentence, { maxLength: 2 }),
    // Fillers push the attributes that follow into other slots, and out of them.
    a: fc
      .nat(9)
      .map((count) => Object.fromEntries(Array.from({ length: 2 * count }, (_, n) => [n, n % 2 ? n : '_']))),
    s: oneOrSeveral(sentence),
    n: oneOrSeveral(number),
  },
  { requiredKeys: ['item_date'] },
);

export type Row = Record<string, any>;

const list = (value: unknown): any[] => [value ?? []].flat();
const words = (text: string) => text.toLowerCase().match(/[a-zç0-9]+/g) ?? [];

/** Each of a field's values as a list of its terms. */
const TEXT_FIELDS: Record<string, (row: Row) => string[][]> = {
  name: (row) => list(row.name).map(words),
  item_type: (row) => list(row.item_type).map((value) => [value]),
  'item_type.analyzed': (row) => list(row.item_type).map(words),
  'attributes.s': (row) => list(row.s).map(words),
  'attributes.s_raw': (row) => list(row.s).map((value) => [value]),
};
const anyText = (row: Row) => [row.name, row.item_type, row.s, 'api'].flatMap(list).map(words);

/** The optimal string alignment distance. */
function edits(a: string, b: string): number {
  if (!a || !b) return a.length + b.length;
  const swapped =
    a.length > 1 && a[0] === b[1] && a[1] === b[0] ? 1 + edits(a.slice(2), b.slice(2)) : Infinity;
  if (a[0] === b[0]) return edits(a.slice(1), b.slice(1));
  return Math.min(
    swapped,
    1 + edits(a.slice(1), b),
    1 + edits(a, b.slice(1)),
    1 + edits(a.slice(1), b.slice(1)),
  );
}

interface Query {
  text: string;
  test(row: Row): boolean;
}

const textQuery = fc
  .tuple(fc.constantFrom('', ...Object.keys(TEXT_FIELDS)), word, word, fc.nat(6), fc.nat(2))
  .map(([field, first, second, form, slack]): Query => {
    const isRaw = field === 'item_type' || field.endsWith('_raw');
    const [a, b] = [first, second].map((one) => (isRaw ? one : one.toLowerCase()));
    const some = (test: (term: string) => boolean) => (terms: string[]) => terms.some(test);
    const near = (terms: string[]) =>
      terms.some(
        (x, i) => x === a && terms.some((y, j) => y === b && i !== j && Math.abs(j - i - 1) <= slack),
      );
    const [low, high] = [a, b].sort();
    const forms: [string, (terms: string[]) => boolean][] = [
      [first, some((term) => term === a)],
      [`"${first} ${second}"~${slack}`, isRaw ? some((term) => term === `${a} ${b}`) : near],
      [`${first}*`, some((term) => term.startsWith(a))],
      [`?${first}`, some((term) => term.slice(1) === a)],
      [`${first}~${slack}`, some((term) => term.length < 8 && edits(term, a) <= slack)],
      [`/(${a})?.[^a]*/`, some((term) => new RegExp(`^(${a})?.[^a]*$`).test(term))],
      field
        ? [`[${low} TO ${high}}`, some((term) => term >= low && term < high)]
        : [second, some((term) => term === b)],
    ];
    const [text, matches] = forms[form];
    return {
      text: field ? `${field}:${text}` : text,
      test: (row) => (TEXT_FIELDS[field] ?? anyText)(row).some(matches),
    };
  });

const typedQuery = fc.oneof(
  fc.tuple(number, number).map(([a, b]): Query => ({
    text: `attributes.n:{${a} TO ${b}]`,
    test: (row) => list(row.n).some((n) => n > a && n <= b),
  })),
  number.map((a): Query => ({ text: `attributes.n_dbl:${a}`, test: (row) => list(row.n).includes(a) })),
  day.map((date): Query => ({
    text: `item_date:<=${date}`,
    test: (row) => row.item_date.slice(0, 10) <= date,
  })),
  day.map((date): Query => ({
    text: `item_date:>${date}`,
    test: (row) => row.item_date.slice(0, 10) > date,
  })),
  fc.constantFrom('s', 'n').map((name): Query => ({
    text: `_exists_:attributes.${name}`,
    test: (row) => list(row[name]).length > 0,
  })),
);

const JOINS: [
  (a: string, b: string, c: string) => string,
  (a: boolean, b: boolean, c: boolean) => boolean,
][] = [
  [(a, b, c) => `${a} AND ${b} OR ${c}`, (a, b, c) => (a && b) || c],
  [(a, b, c) => `${a} || NOT ${b} && ${c}`, (a, b, c) => a || (!b && c)],
  [(a, b, c) => `${a} ${b} -${c}`, (a, b, c) => (a || b) && !c],
  [(a, b, c) => `+${a} ${b} !${c}`, (a, _, c) => a && !c],
];

export const query = fc.letrec<{ query: Query; joined: Query }>((tie) => ({
  query: fc.oneof({ maxDepth: 2 }, { arbitrary: textQuery, weight: 3 }, typedQuery, {
    arbitrary: tie('joined'),
    weight: 2,
  }),
  joined: fc
    .tuple(fc.constantFrom(...JOINS), tie('query'), tie('query'), tie('query'))
    .map(([[write, combine], a, b, c]) => ({
      text: `(${write(a.text, b.text, c.text)})`,
      test: (row) => combine(a.test(row), b.test(row), c.test(row)),
    })),
})).query;

export const KEYS: Record<string, (row: Row) => (string | number)[]> = {
  ...Object.fromEntries(
    Object.entries(TEXT_FIELDS).map(([field, terms]) => [`terms:${field}`, (row: Row) => terms(row).flat()]),
  ),
  'terms:attributes.n': (row) => list(row.n),
  'date_hist:M': (row) => [`${row.item_date.slice(0, 7)}-01T00:00:00.000Z`],
};

export const METRICS: Record<string, (rows: Row[]) => object> = {
  'cardinality:attributes.s': (rows) => ({ value: new Set(rows.flatMap(KEYS['terms:attributes.s'])).size }),
  'cardinality:attributes.n_int': (rows) => ({ value: new Set(rows.flatMap((row) => list(row.n))).size }),
  'stats:attributes.n'(rows) {
    const all = rows.flatMap((row) => list(row.n));
    const [count, sum] = [all.length, all.reduce((a, b) => a + b, 0)];
    const [min, max, avg] = count ? [Math.min(...all), Math.max(...all), sum / count] : [null, null, null];
    return { stats: { count, sum, min, max, avg } };
  },
};

export const compare = (a: any, b: any) => (a < b ? -1 : a > b ? 1 : 0);

/** `levels` nest, and `last` is the group at the bottom. */
export function aggregate(rows: Row[], [level, ...levels]: string[], last: string[], top: number): object[] {
  if (!level)
    return last.flatMap((name) =>
      METRICS[name] ? { name, ...METRICS[name](rows) } : aggregate(rows, [name], [], top),
    );
  const all = [...new Set(rows.flatMap(KEYS[level]))].sort(compare).map((key) => {
    const inside = rows.filter((row) => KEYS[level](row).includes(key));
    return { key: String(key), count: inside.length, aggregations: aggregate(inside, levels, last, top) };
  });
  const others = level.startsWith('terms') ? all.sort((a, b) => b.count - a.count).splice(top) : [];
  return [{ name: level, buckets: all, otherCount: others.reduce((sum, { count }) => sum + count, 0) }];
}
