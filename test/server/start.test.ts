import { expect, test } from 'vitest';
import { graphql } from '../generated/index.js';
import { serve } from '../support/server.js';

test('it answers a query and ends cleanly on SIGTERM', async () => {
  const server = await serve();
  const { swathVersion } = await server.query(
    graphql(`
      query Version {
        swathVersion
      }
    `),
  );
  expect(swathVersion).toMatch(/^\d+\.\d+\.\d+/);
  expect(await server.stop()).toBe(0);
});
