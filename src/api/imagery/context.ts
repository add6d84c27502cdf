import DataLoader from 'dataloader';
import type { Geometry } from 'geojson';
import { hashOf } from '../../base/hash.js';
import { checkLimit } from '../../base/limit.js';
import type { Images } from '../../catalog/library.js';
import { area } from '../../geo/grid.js';
import { sourcePixels } from '../../raster/description.js';
import type { Image } from '../../raster/graph/image.js';
import type { Pixels } from '../../raster/pool/pool.js';
import type { TaskName } from '../../raster/pool/tasks.js';
import {
  askZones,
  fitsAtOnce,
  largeZonePopulation,
  smallPopulation,
  zoneWindow,
  type Population,
  type Zone,
} from '../../raster/statistics/population.js';
import type { Question } from '../../raster/statistics/questions.js';
import { groupBy } from '../../sensors/product.js';

/** What the imagery resolvers have for one request. */
export interface ImageryContext {
  images: Images;
  /** The pixel threads. Equal tasks within the request are done once. */
  pixels: Pixels;
  /** Counts pixels against the request's budget, which all its fields share, and throws once that is spent. */
  spend(limit: 'inlinePixels' | 'sourcePixels', pixels: number): void;
  /** The pixels of an image in a geometry. Questions about many zones are answered together, tile by tile. */
  zone(image: Image, geometry: Geometry): Population;
}

interface Task {
  name: TaskName;
  image: Image;
  given: unknown;
}

interface ZoneQuestion extends Zone {
  image: Image;
  question: Question;
}

/** Tasks whose answers are small, or are held by the response anyway. The pieces of a large statistic are not worth keeping. */
function isShared({ name, given }: Task): boolean {
  return name !== 'zones' && !(name === 'piece' && (given as { window?: unknown }).window);
}

function tileLoader(threads: Pixels): Pixels {
  const run = ({ name, image, given }: Task): Promise<unknown> => threads.run(name, image, given as never);
  // Each key resolves to its own promise, so that one slow tile does not hold up its batch.
  const loader = new DataLoader(
    (tasks: readonly Task[]) => Promise.resolve(tasks.map((task) => ({ result: run(task) }))),
    {
      cacheKeyFn: ({ name, image, given }) => hashOf([name, image.plan.id, given]),
    },
  );
  return {
    lanes: threads.lanes,
    run: (name, image, given) =>
      (isShared({ name, image, given })
        ? loader.load({ name, image, given }).then(({ result }) => result)
        : run({ name, image, given })) as never,
  };
}

function zoneLoader(threads: Pixels): DataLoader<ZoneQuestion, unknown> {
  async function answer(asked: readonly ZoneQuestion[]): Promise<unknown[]> {
    const answers = new Map<ZoneQuestion, unknown>();
    for (const zones of groupBy(
      [...asked],
      ({ image, question }) => image.plan.id + JSON.stringify(question),
    ).values()) {
      const replies = await askZones(threads, zones[0].image, zones, zones[0].question).catch(
        (error: Error) => zones.map(() => error),
      );
      zones.forEach((zone, index) => answers.set(zone, replies[index]));
    }
    return asked.map((zone) => answers.get(zone));
  }
  return new DataLoader(answer, { cache: false });
}

export function imageryContext(images: Images, threads: Pixels): ImageryContext {
  const spent = { inlinePixels: 0, sourcePixels: 0 };
  const remedies = {
    inlinePixels: 'Take a smaller window, or download it by "url".',
    sourcePixels: 'Ask for less at once, or give "maxSize".',
  };
  function spend(limit: keyof typeof spent, pixels: number): void {
    // What is refused is not read, and so leaves the budget to the other fields.
    checkLimit(images.limits, limit, spent[limit] + pixels, 'pixels in one request', remedies[limit]);
    spent[limit] += pixels;
  }

  const zones = zoneLoader(threads);
  return {
    images,
    pixels: tileLoader(threads),
    spend,
    zone(image, geometry) {
      const window = zoneWindow(image, geometry);
      spend('sourcePixels', window ? sourcePixels(image.description, area(window)) : 0);
      if (window && !fitsAtOnce(image, window)) return largeZonePopulation(threads, image, geometry, window);
      const asked = new Map<string, Promise<unknown>>();
      return smallPopulation((question) => {
        const key = JSON.stringify(question);
        if (!asked.has(key)) asked.set(key, zones.load({ image, geometry, window, question }));
        return asked.get(key) as never;
      });
    },
  };
}
