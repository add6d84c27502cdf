import { setTimeout as sleep } from 'node:timers/promises';
import { expect } from 'vitest';
import { graphql } from '../generated/index.js';
import type { client } from '../support/server.js';

export type Client = ReturnType<typeof client>;

const JOB = graphql(`
  query JobInFull($id: ID!) {
    job(id: $id) {
      id
      kind
      state
      progress
      error
      errorCode
      result
      events {
        task
        event
        note
      }
      files {
        name
        path
        size
        url
      }
    }
  }
`);

export const INGEST = graphql(`
  mutation StartIngest($path: String!, $index: String, $mapping: String) {
    job: ingestVectors(path: $path, index: $index, mapping: $mapping) {
      id
      state
    }
  }
`);

export const CANCEL = graphql(`
  mutation CancelOneJob($id: ID!) {
    cancelJob(id: $id) {
      state
    }
  }
`);

export const FOLLOW = graphql(`
  subscription FollowOneJob($id: ID!) {
    job(id: $id) {
      state
      progress
    }
  }
`);

export const JOBS = graphql(`
  query JobsInBrief($state: JobState, $first: Int! = 100, $after: String) {
    jobs(state: $state, first: $first, after: $after) {
      totalCount
      nodes {
        id
        state
        error
      }
      pageInfo {
        hasNextPage
        endCursor
      }
    }
  }
`);

const ITEMS = graphql(`
  query ItemsThatJobsWrote($index: String!, $first: Int!) {
    vectorItems(filter: { index: $index }, first: $first) {
      totalCount
      nodes {
        id
        itemType
        geometry
        attributes
      }
    }
  }
`);

export async function itemsIn(server: Client, index: string, first = 0) {
  return (await server.query(ITEMS, { index, first })).vectorItems;
}

export async function countIn(server: Client, index: string) {
  return (await itemsIn(server, index)).totalCount;
}

export async function jobOf(server: Client, id: string) {
  return (await server.query(JOB, { id })).job;
}

/** Asks until the answer is truthy, for up to a minute. */
export async function until<T>(ask: () => T | Promise<T>) {
  for (const deadline = Date.now() + 60_000; Date.now() < deadline; await sleep(25)) {
    const answer = await ask();
    if (answer) return answer;
  }
  throw new Error(`It never happened: ${ask}`);
}

export function ended(server: Client, id: string) {
  return until(async () => {
    const job = (await jobOf(server, id))!;
    return job.state !== 'PENDING' && job.state !== 'RUNNING' ? job : undefined;
  });
}

export async function succeeded(server: Client, id: string) {
  const job = await ended(server, id);
  expect(job.state, job.error ?? '').toBe('SUCCEEDED');
  return job;
}

/** Waits until a job has done some of its work, and checks that it has more to do. */
export async function underWay(server: Client, id: string) {
  await until(async () => (await jobOf(server, id))!.progress > 0);
  expect((await jobOf(server, id))!.state).toBe('RUNNING');
}

export async function startIngest(server: Client, path: string, index?: string, mapping?: string) {
  return (await server.query(INGEST, { path, index, mapping })).job.id;
}

export async function upload(url: string, name: string, body: string | Uint8Array, headers = {}) {
  const response = await fetch(`${url}/uploads?name=${encodeURIComponent(name)}`, {
    method: 'POST',
    body,
    headers,
  });
  return { status: response.status, ...((await response.json()) as any) };
}

/** A table of so many points, each with its own `n`. */
export function points(count: number) {
  const rows = Array.from(
    { length: count },
    (_, n) => `${(n % 3600) / 20},${Math.floor(n / 3600) / 20},${n},row number ${n} of the table`,
  );
  return `lon,lat,n,note\n${rows.join('\n')}\n`;
}
