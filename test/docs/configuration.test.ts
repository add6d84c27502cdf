import { format, resolveConfig } from 'prettier';
import { expect, test } from 'vitest';
import { FLAGS, variableOf } from '../../src/cli/flags.js';
import { LIMITS } from '../../src/server/limits.js';
import { readPage } from '../support/docs.js';

const PAGE = 'docs/configuration.md';

/** The page with new rows in the table whose first column is `heading`. */
function withRows(page: string, heading: string, rows: string[][]) {
  const table = new RegExp(`^(\\| ${heading} .*\\n.*\\n)(\\|.*\\n)*`, 'm');
  expect(page).toMatch(table);
  return page.replace(table, (_, head) => head + rows.map((cells) => `| ${cells.join(' | ')} |\n`).join(''));
}

test('the tables of flags and limits are current (vitest --update rewrites them)', async () => {
  const flags = Object.values(FLAGS).map((flag) => [
    `\`${flag.usage}\``,
    `\`${variableOf(flag)}\``,
    `${flag.description}${'kind' in flag ? ' Repeatable.' : ''}`,
  ]);
  const limits = Object.entries(LIMITS).map(([name, limit]) => [
    `\`${name}\``,
    limit.default.toLocaleString('en-US'),
    limit.description,
  ]);
  const page = withRows(withRows(readPage(PAGE), 'Flag', flags), 'Limit', limits);
  await expect(await format(page, { ...(await resolveConfig(PAGE)), filepath: PAGE })).toMatchFileSnapshot(
    `../../${PAGE}`,
  );
});
