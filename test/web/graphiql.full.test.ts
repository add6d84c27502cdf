import { readdirSync } from 'node:fs';
import { expect, test } from 'vitest';
import { openPage } from '../support/browser.js';
import { client, serve } from '../support/server.js';
import { AUTHENTICATED, bearer, token } from '../support/tokens.js';

test('GraphiQL opens on the tour, takes a token, and runs a query and a subscription with it', async () => {
  const { url } = await serve({ paths: [], flags: AUTHENTICATED });
  const page = await openPage(`${url}/graphql`);
  const result = page.getByLabel('Result Window');
  await result.getByText('UNAUTHENTICATED').waitFor();
  expect(await page.getByRole('tab').count()).toBe(readdirSync('schema/operations').length);

  await page.getByLabel('Token').fill(await token({ sub: 'ann', scope: 'write' }));
  await page.getByRole('button', { name: /^Execute/ }).click();
  await result.getByText('SYNTHETIC-SPRING').first().waitFor();

  const { orderImagery } = await client(url, await bearer('ann')).query(
    'mutation { orderImagery(ids: ["SYNTHETIC-SUMMER"]) { id } }',
  );
  const query = `subscription { order(id: "${orderImagery.id}") { state } }`;
  await page.goto(`${url}/graphql#${new URLSearchParams({ query })}`);
  await page.reload();
  await page.getByLabel('Query Editor').getByText(orderImagery.id).waitFor();
  await page.getByRole('button', { name: /^Execute/ }).click();
  await result.getByText('DELIVERED').waitFor();
});
