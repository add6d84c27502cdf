import { expect, test } from 'vitest';
import { postgres } from '../support/postgres.js';
import { startS3 } from '../support/s3.js';
import { serve } from '../support/server.js';
import {
  CANCEL,
  countIn,
  FOLLOW,
  jobOf,
  JOBS,
  points,
  startIngest,
  succeeded,
  underWay,
  until,
  upload,
} from './client.js';

const MANY = 60_000;
const [database, s3] = await Promise.all([postgres(), startS3('kept', 'drop')]);
const shared = ['--database', database.url, '--storage', 's3://kept/swath', '--inbox', 's3://drop'];
const replica = (...flags: string[]) =>
  serve({ flags: [...shared, '--limit', 'inboxQuietSeconds=0.5', ...flags], env: s3.env });

const [api, first] = await Promise.all([replica('--role', 'api'), replica()]);
let worker = first;
const { path } = await upload(api.url, 'big.csv', points(MANY));

test("one replica's upload and job are run by another, and followed from the first", async () => {
  const id = await startIngest(api, path, 'followed');
  const seen = (await api.subscribe(FOLLOW, { id })).map(({ data }) => data!.job);
  expect(seen.at(-1)!.state).toBe('SUCCEEDED');
  expect(seen.some(({ progress }) => progress > 0 && progress < 1)).toBe(true);
  expect(await countIn(api, 'followed')).toBe(MANY);
  expect([await api.metric('swath_jobs_ended_total'), await worker.metric('swath_jobs_ended_total')]).toEqual(
    [0, 1],
  );
});

test('a job is cancelled from a replica that does not run it', async () => {
  const id = await startIngest(api, path, 'cancelled');
  await underWay(api, id);
  expect((await api.query(CANCEL, { id })).cancelJob.state).toBe('CANCELED');
  expect(await countIn(api, 'cancelled')).toBe(0);
});

test('a dropped file is ingested once among replicas', async () => {
  const before = (await api.query(JOBS, {})).jobs.totalCount;
  await s3.put('s3://drop/mapping.properties', '#');
  for (const count of [1, 2, 3]) await s3.put(`s3://drop/${count}.csv`, points(count));
  await until(async () => (await countIn(api, 'drop')) === 6);
  await s3.put('s3://drop/last.csv', points(4));
  await until(async () => (await countIn(api, 'drop')) === 10);
  expect((await api.query(JOBS, {})).jobs.totalCount).toBe(before + 4);
});

test.each(['SIGKILL', 'SIGSTOP', 'SIGTERM'] as const)(
  'the job of a replica that gets %s is finished once by another',
  async (signal) => {
    const index = signal.toLowerCase();
    const id = await startIngest(api, path, index);
    await underWay(api, id);
    const struck = worker;
    process.kill(struck.pid, signal);
    worker = await replica();
    await until(async () => (await jobOf(api, id))!.events.some(({ event }) => event === 'restarted'));
    // A replica that was only frozen wakes to find that the job is no longer its own.
    if (signal === 'SIGSTOP') process.kill(struck.pid, 'SIGCONT');
    const { events } = await succeeded(api, id);
    expect(events.filter(({ event }) => event === 'succeeded')).toHaveLength(1);
    expect([await countIn(api, index), await worker.metric('swath_jobs_ended_total')]).toEqual([MANY, 1]);
    await struck.stop();
  },
);

test('a job outlives a restart of PostgreSQL, and the queue goes on', async () => {
  const id = await startIngest(api, path, 'outage');
  await underWay(api, id);
  await database.stop();
  await new Promise((resolve) => setTimeout(resolve, 3000));
  await database.start();
  await until(async () => (await api.send(JOBS, {})).data);
  await succeeded(api, id);
  expect(await countIn(api, 'outage')).toBe(MANY);
  await succeeded(api, await startIngest(api, (await upload(api.url, 'after.csv', points(1))).path));
  expect(await worker.stop()).toBe(0);
});
