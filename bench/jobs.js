import { setTimeout as sleep } from 'node:timers/promises';

/** Sends a mutation whose one field is aliased `job`, waits for that job, and gives its result. */
export async function runJob(server, mutation, variables) {
  const { id } = (await server.query(mutation, variables)).job;
  for (const deadline = Date.now() + 600_000; Date.now() < deadline; await sleep(50)) {
    const { job } = await server.query('query ($id: ID!) { job(id: $id) { state error result } }', { id });
    if (job.state === 'SUCCEEDED') return job.result;
    if (job.state === 'FAILED') throw new Error(job.error);
  }
  throw new Error(`The job did not end: ${mutation}`);
}
