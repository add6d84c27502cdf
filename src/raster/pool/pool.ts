import { serialize } from 'node:v8';
import { Piscina } from 'piscina';
import { SwathError } from '../../base/errors.js';
import { packageFile } from '../../base/packageFile.js';
import type { SourceRules } from '../../blob/rules.js';
import type { Image, Plan } from '../graph/image.js';
import type { RasterLimits } from '../limits.js';
import { SharedCache } from './sharedCache.js';
import type { ArgumentsOf, ResultOf, TaskName } from './tasks.js';
import type { Reply, Request, WorkerData } from './worker.js';

/** A thread takes a second task, so that it need not idle while one waits for bytes or for the next message. */
const TASKS_PER_THREAD = 2;

/** The pixel threads, as one request or one job uses them. */
export interface Pixels {
  /** How many tasks at once keep every thread busy. */
  lanes: number;
  run<Name extends TaskName>(task: Name, image: Image, given: ArgumentsOf<Name>): Promise<ResultOf<Name>>;
}

export interface PoolOptions {
  threads: number;
  rules: SourceRules;
  limits: RasterLimits;
  /** The files of the plug-ins. */
  plugins: string[];
}

export class Pool {
  readonly cache: SharedCache;
  /** Tasks that threads have, and tasks that they have finished. */
  running = 0;
  finished = 0;
  /** Those whom somebody is waiting for go first. */
  private readonly queues = { interactive: [] as (() => void)[], background: [] as (() => void)[] };
  private readonly encoded = new WeakMap<Plan, SharedArrayBuffer>();
  private threads?: Promise<Piscina<Request, Reply>>;
  private turn = 0;

  constructor(private readonly options: PoolOptions) {
    this.cache = SharedCache.create(options.limits.blockCacheBytes);
  }

  get waiting(): number {
    return this.queues.interactive.length + this.queues.background.length;
  }

  /** An abort drops the tasks that no thread has yet. */
  pixels(signal?: AbortSignal, priority: keyof Pool['queues'] = 'interactive'): Pixels {
    return {
      lanes: this.options.threads * TASKS_PER_THREAD,
      run: async <Name extends TaskName>(task: Name, { plan }: Image, given: ArgumentsOf<Name>) => {
        await this.admit(priority);
        try {
          signal?.throwIfAborted();
          return (await this.send({ task, id: plan.id, plan: this.encode(plan), given })) as ResultOf<Name>;
        } finally {
          this.release();
        }
      },
    };
  }

  /** Starts the threads, if no task has yet. */
  start(): Promise<Piscina<Request, Reply>> {
    const { threads, rules, limits, plugins } = this.options;
    const workerData: WorkerData = { rules, limits, plugins, cache: this.cache.memory };
    // libvips must be loaded by the main thread, or it is unloaded with a worker that ends.
    return (this.threads ??= import('sharp').then(() =>
      new Piscina<Request, Reply>({
        filename: packageFile('dist/raster/pool/worker.js'),
        minThreads: threads,
        maxThreads: threads,
        concurrentTasksPerWorker: TASKS_PER_THREAD,
        workerData,
        // A thread that blocked while idle could not keep its connections to remote sources.
        atomics: 'disabled',
        recordTiming: false,
        // A thread that dies while idle is replaced, and has no task to fail.
      }).on('error', () => this.cache.forgetClaims()),
    ));
  }

  async close(): Promise<void> {
    await (await this.threads)?.destroy();
  }

  private async admit(priority: keyof Pool['queues']): Promise<void> {
    if (this.running < this.options.threads * TASKS_PER_THREAD) return void this.running++;
    if (priority === 'interactive' && this.queues.interactive.length >= this.options.limits.pixelQueue) {
      throw new SwathError(
        'UNAVAILABLE',
        'The pixel threads have more work than they can queue (the limit "pixelQueue"). Try again shortly.',
      );
    }
    await new Promise<void>((resolve) => this.queues[priority].push(resolve));
  }

  private release(): void {
    this.finished++;
    const { interactive, background } = this.queues;
    // Jobs get one turn in eight, so that a busy map cannot stop an export.
    const next =
      (++this.turn % 8 === 0 ? background.shift() : undefined) ?? interactive.shift() ?? background.shift();
    if (next) next();
    else this.running--;
  }

  /** In shared memory, so that sending a plan of a thousand scenes costs no more than sending a small one. */
  private encode(plan: Plan): SharedArrayBuffer {
    if (!this.encoded.has(plan)) {
      const bytes = serialize(plan);
      this.encoded.set(plan, new SharedArrayBuffer(bytes.length));
      new Uint8Array(this.encoded.get(plan)!).set(bytes);
    }
    return this.encoded.get(plan)!;
  }

  private async send(request: Request): Promise<unknown> {
    const reply = await (await this.start()).run(request).catch(() => {
      this.cache.forgetClaims();
      throw new SwathError(
        'UNAVAILABLE',
        'A pixel thread stopped in the middle of this work, and has been replaced. Try again.',
      );
    });
    if ('result' in reply) return reply.result;
    throw 'fault' in reply ? reply.fault : new SwathError(reply.code, reply.message, reply.details);
  }
}
