import { setTimeout as sleep } from 'node:timers/promises';
import { Router } from 'express';
import type { Database } from '../../store/database.js';
import { sql } from '../../store/sql.js';
import type { Gate } from '../access/gate.js';
import { requireScope } from '../access/scopes.js';
import type { Core } from '../part.js';

export type Phase = 'starting' | 'ready' | 'stopping';

const DATABASE_PATIENCE_MS = 2000;

/** Probes share one query, so that they do not pile up behind a database that hangs. */
function databaseProbe(database: Database): () => Promise<boolean> {
  let asking: Promise<boolean> | undefined;
  return () => {
    asking ??= database
      .query(sql`SELECT 1`)
      .then(Boolean, () => false)
      .finally(() => (asking = undefined));
    return Promise.race([asking, sleep(DATABASE_PATIENCE_MS, false, { ref: false })]);
  };
}

export function healthRoutes({ database, metrics }: Core, gate: Gate, phase: () => Phase): Router {
  const databaseAnswers = databaseProbe(database);
  return Router()
    .get('/healthz', (_request, response) => void response.json({ status: 'alive' }))
    .get('/readyz', async (_request, response) => {
      const status = phase() === 'ready' && !(await databaseAnswers()) ? 'no database' : phase();
      if (status !== 'ready') response.status(503).set('retry-after', '1');
      response.set('cache-control', 'no-store').json({ status });
    })
    .get('/metrics', async (request, response) => {
      requireScope((await gate.identify(request.headers.authorization)).caller, 'admin', '/metrics');
      response.set('content-type', metrics.contentType).end(await metrics.metrics());
    });
}
