import { expect, test } from 'vitest';
import { graphql } from '../generated/index.js';
import { run } from '../support/python.js';
import { serve } from '../support/server.js';
import { failure, feature } from '../vector/suite/fixture.js';

const WRITE = graphql(`
  mutation WriteUntilFull($features: JSON!) {
    writeVectorItems(index: "full", features: $features) {
      id
    }
  }
`);
const COUNT = graphql(`
  query CountAfterFull {
    vectorItems {
      totalCount
    }
  }
`);

// A limit on the size of the server's files stands in for the disk. Each size stops a write at another place.
test.each([
  ['the batch on its way in', 100_000],
  ['the write-ahead log', 3_000_000],
  ['a checkpoint', 19_000_000],
])('with no room for %s, a write gets a clear error, and with room again it succeeds', async (_, bytes) => {
  const server = await serve();
  const batch = (round: number) => ({
    features: Array.from({ length: 100 }, (_, n) =>
      feature(`${round}-${n}`, { text: `${round} ${n} `.repeat(500) }),
    ),
  });
  await run('prlimit', '--pid', server.pid, `--fsize=${bytes}:`);
  let [rounds, errors] = [0, undefined as any];
  while (rounds < 100 && !({ errors } = await server.send(WRITE, batch(rounds))).errors) rounds++;
  expect({ message: errors[0].message, ...errors[0].extensions }).toMatchObject(
    failure('UNAVAILABLE', /disk.*full/),
  );
  expect((await server.query(COUNT)).vectorItems.totalCount).toBe(rounds * 100);

  await run('prlimit', '--pid', server.pid, '--fsize=unlimited:');
  await server.query(WRITE, batch(rounds));
  await server.stop('SIGKILL');
  expect((await (await serve({ data: server.data })).query(COUNT)).vectorItems.totalCount).toBe(
    (rounds + 1) * 100,
  );
});
