import { setTimeout as sleep } from 'node:timers/promises';

const JOB = 'query ($id: ID!) { job(id: $id) { state error result files { url } } }';

/** Sends a mutation whose one field is aliased `job`, and gives that job once it has succeeded. */
export async function runJob(server, mutation, variables) {
  const { id } = (await server.query(mutation, variables)).job;
  for (const deadline = Date.now() + 600_000; Date.now() < deadline; await sleep(100)) {
    const { job } = await server.query(JOB, { id });
    if (job.state === 'SUCCEEDED') return job;
    if (job.state === 'FAILED') throw new Error(job.error);
  }
  throw new Error(`The job did not end: ${mutation}`);
}

/** Exports an image as a COG, and gives the file's URL. */
export async function exportCog(server, id) {
  const { files } = await runJob(server, 'mutation ($id: ID!) { job: exportImage(image: $id) { id } }', {
    id,
  });
  return files[0].url;
}
