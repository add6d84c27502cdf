import { rm } from 'node:fs/promises';
import { join } from 'node:path';
import { Router } from 'express';
import { Counter, Gauge, type Registry } from 'prom-client';
import { imageryContext, type ImageryContext } from '../../api/imagery/context.js';
import { UNRESTRICTED } from '../../base/caller.js';
import { badInput } from '../../base/errors.js';
import { canonicalPlace } from '../../blob/sources.js';
import { Catalog } from '../../catalog/catalog.js';
import { GraphStore } from '../../catalog/graphStore.js';
import { Library } from '../../catalog/library.js';
import { CATALOG_OPERATORS } from '../../catalog/operators/index.js';
import { headerReader } from '../../raster/formats/headers.js';
import { createBuilder } from '../../raster/graph/builder.js';
import type { Operator } from '../../raster/graph/operator.js';
import { INTERNAL_OPERATORS, PUBLIC_OPERATORS } from '../../raster/operators/index.js';
import { loadPlugins, type LoadedPlugin } from '../../raster/plugins.js';
import { Pool } from '../../raster/pool/pool.js';
import type { Core, Part } from '../part.js';
import { downloadRoutes } from '../routes/downloads.js';
import { tileRoutes } from '../routes/tiles.js';
import type { VectorPart } from './vectors.js';

const HOUR = 3_600_000;

export interface ImageryPart extends Part<ImageryContext> {
  library: Library;
  catalog: Catalog;
  pool: Pool;
  plugins: LoadedPlugin[];
  /** A local folder for files in the making, emptied at each start. */
  scratch: string;
}

function operatorsWith(plugins: LoadedPlugin[]): Map<string, Operator> {
  const operators = new Map(
    [...PUBLIC_OPERATORS, ...CATALOG_OPERATORS].map((operator) => [operator.name, operator]),
  );
  for (const operator of plugins.flatMap((plugin) => plugin.operators)) {
    if (operators.has(operator.name) || INTERNAL_OPERATORS.some(({ name }) => name === operator.name)) {
      throw badInput(`A plug-in has an operator "${operator.name}", and that name is taken. Rename it.`);
    }
    operators.set(operator.name, operator);
  }
  return operators;
}

function observe(pool: Pool, registry: Registry): void {
  const gauges: [string, string, () => number][] = [
    ['swath_pixel_tasks_running', 'Tasks that the pixel threads have.', () => pool.running],
    ['swath_pixel_tasks_waiting', 'Tasks that wait for a pixel thread.', () => pool.waiting],
    ['swath_block_cache_bytes', 'Bytes of decoded blocks that are held.', () => pool.cache.bytesHeld],
  ];
  const counters: typeof gauges = [
    ['swath_pixel_tasks_total', 'Tasks that the pixel threads have ended.', () => pool.finished],
    [
      'swath_blocks_decoded_total',
      'Source blocks read and decoded: the misses of the block cache.',
      () => pool.cache.blocksDecoded,
    ],
    ['swath_block_cache_hits_total', 'Source blocks that the block cache had.', () => pool.cache.hits],
  ];
  for (const [Metric, list] of [
    [Gauge, gauges],
    [Counter, counters],
  ] as const) {
    for (const [name, help, value] of list) {
      const metric: Gauge | Counter = new Metric({
        name,
        help,
        registers: [registry],
        collect: () => (metric.reset(), metric.inc(value())),
      });
    }
  }
}

export async function assembleImagery(
  { options, sources, database, metrics, log }: Core,
  vectors: VectorPart,
): Promise<ImageryPart> {
  const { limits } = options;
  const plugins = await loadPlugins(options.plugin);
  const parsed = new Counter({
    name: 'swath_headers_parsed_total',
    help: 'Image headers read and parsed.',
    registers: [metrics],
  });
  const shared = {
    operators: operatorsWith(plugins),
    sources,
    limits,
    readHeader: headerReader(sources, () => parsed.inc()),
  };
  const catalog = new Catalog({
    items: vectors.records,
    graphs: createBuilder({ ...shared, caller: UNRESTRICTED }),
    roots: [
      ...sources.rules.roots.map((location) => ({ location, archived: false })),
      ...options.archive.map((place) => ({ location: canonicalPlace(place), archived: true })),
    ],
    warn: (facts, message) => log.warn(facts, message),
  });
  const store = new GraphStore(database);
  const library = new Library({ ...shared, catalog, store, basemaps: options.basemap });
  const pool = new Pool({
    threads: options.workers,
    rules: sources.rules,
    limits,
    plugins: plugins.map(({ file }) => file),
  });
  observe(pool, metrics);

  const scratch = join(options.data, 'scratch', 'pixels');
  await rm(scratch, { recursive: true, force: true });
  const sweep = (): Promise<void> =>
    store
      .forgetUnused(limits.graphDays)
      .catch((error: unknown) => log.warn({ err: error }, 'Old graphs were not removed.'));
  const sweeper = setInterval(() => void sweep(), HOUR).unref();

  return {
    library,
    catalog,
    pool,
    plugins,
    scratch,
    context: ({ caller, signal }) => imageryContext(library.images(caller), pool.pixels(signal)),
    routes: Router().use(tileRoutes(library, pool, limits), downloadRoutes(library, pool, limits, scratch)),
    async start() {
      await Promise.all([catalog.start(), sweep()]);
      // The threads load while the first user is still typing.
      void pool.start();
    },
    async close() {
      clearInterval(sweeper);
      await catalog.close();
      await pool.close();
    },
  };
}
