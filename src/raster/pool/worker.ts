import { getPriority, setPriority } from 'node:os';
import { deserialize } from 'node:v8';
import { LRUCache } from 'lru-cache';
import { Piscina, transferableSymbol, valueSymbol } from 'piscina';
import { SwathError } from '../../base/errors.js';
import type { SourceRules } from '../../blob/rules.js';
import { Sources } from '../../blob/sources.js';
import type { Plan } from '../graph/image.js';
import { openPlan } from '../graph/openPlan.js';
import type { RasterLimits } from '../limits.js';
import { INTERNAL_OPERATORS, PUBLIC_OPERATORS } from '../operators/index.js';
import { loadPlugins } from '../plugins.js';
import type { Layer } from '../raster.js';
import { SharedCache } from './sharedCache.js';
import { TASKS, type TaskName } from './tasks.js';

export interface WorkerData {
  rules: SourceRules;
  limits: RasterLimits;
  plugins: string[];
  cache: SharedArrayBuffer;
}

export interface Request {
  task: TaskName;
  id: string;
  plan: SharedArrayBuffer;
  given: unknown;
}

/** An error would lose its code on the way between threads, so it travels as data. */
export type Reply =
  { result: unknown } | Pick<SwathError, 'code' | 'message' | 'details'> | { fault: unknown };

// On Linux a thread has a priority of its own. Pixels give way to the event loop, which has queries to answer.
if (process.platform === 'linux') setPriority(Math.min(19, getPriority() + 10));

// glibc hands freed memory back to the system, to be faulted in again for the next tile, unless it has seen a large
// block freed. This one is never touched, so it costs nothing, and it spares a tile over a hundred page faults.
Buffer.allocUnsafeSlow(30 << 20);

const { rules, limits, plugins, cache } = Piscina.workerData as WorkerData;
const runtime = { sources: new Sources(rules), cache: new SharedCache(cache), limits };
const plugged = (await loadPlugins(plugins)).flatMap(({ operators }) => operators);
const operators = new Map(
  [...PUBLIC_OPERATORS, ...INTERNAL_OPERATORS, ...plugged].map((operator) => [operator.name, operator]),
);
const layers = new LRUCache<string, Layer>({ max: 256, maxSize: 64 << 20 });

function layerFor({ id, plan }: Request): Layer {
  let layer = layers.get(id);
  if (!layer) {
    layer = openPlan(deserialize(Buffer.from(new Uint8Array(plan))) as Plan, operators, runtime);
    layers.set(id, layer, { size: plan.byteLength });
  }
  return layer;
}

/** A reply that hands its bytes over without a copy. They must have their buffer to themselves. */
function moved(result: Uint8Array): Reply {
  return Piscina.move({ [transferableSymbol]: [result.buffer], [valueSymbol]: { result } }) as never;
}

export default async function answer(request: Request): Promise<Reply> {
  try {
    const result = await TASKS[request.task](layerFor(request), request.given as never);
    return request.task === 'plainTile' ? moved(result as Uint8Array) : { result };
  } catch (error) {
    return error instanceof SwathError
      ? { code: error.code, message: error.message, details: error.details }
      : { fault: error };
  }
}
