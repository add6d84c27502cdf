// Node's plain HTTP client, since `fetch` would add a millisecond or two of its own to every request.
import { Agent, request } from 'node:http';

const agent = new Agent({ keepAlive: true });

/** Gives the body of the answer, unless `onChunk` takes it. */
function send(url, { json, onChunk }) {
  const post = json && { method: 'POST', headers: { 'content-type': 'application/json' } };
  return new Promise((resolve, reject) => {
    request(url, { agent, ...post }, (response) => {
      const chunks = [];
      response.on('data', onChunk ?? ((chunk) => chunks.push(chunk))).on('error', reject);
      response.on('end', () =>
        response.statusCode === 200
          ? resolve(Buffer.concat(chunks))
          : reject(new Error(`${url}: ${response.statusCode} ${chunks}`)),
      );
    })
      .on('error', reject)
      .end(json && JSON.stringify(json));
  });
}

export const download = (url, onChunk) => send(url, { onChunk });

/** Downloads each URL once, with eight clients. */
export async function downloadAll(urls) {
  const queue = urls.values();
  await Promise.all(
    Array.from({ length: 8 }, async () => {
      for (const url of queue) await download(url, () => {});
    }),
  );
}

export async function graphql(origin, query, variables) {
  const { data, errors } = JSON.parse(await send(`${origin}/graphql`, { json: { query, variables } }));
  if (errors) throw new Error(JSON.stringify(errors[0]));
  return data;
}
