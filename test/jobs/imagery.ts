import { buffer } from 'node:stream/consumers';
import yauzl from 'yauzl';
import { WGS84 } from '../../src/geo/crs.js';
import { blockTiff } from '../../src/raster/export/blockTiff.js';
import { graphql } from '../generated/index.js';
import { until, type Client } from './client.js';

/** A GeoTIFF whose pixel (x, y) lies at longitude 10 + x / 1000 and latitude 50 - y / 1000. */
export function tiff(width: number, height: number, ...values: ((x: number, y: number) => number)[]) {
  const bands = values.map((value) =>
    new Uint16Array(width * height).map((_, i) => value(i % width, Math.floor(i / width))),
  );
  const grid = { width, height, crs: WGS84, transform: [10, 0.001, 0, 50, 0, -0.001] as const };
  const description = { grid, bands: bands.map((_, i) => ({ name: `b${i}` })), dataType: 'UINT16' };
  return blockTiff(description as any, { width, height, bands, masks: bands.map(() => null) });
}

/** A feature over those pixels of a `tiff`. */
export function plot(x: number, y: number, size: number, properties: object) {
  const corners = [
    [0, 0],
    [0, size],
    [size, size],
    [size, 0],
    [0, 0],
  ];
  const ring = corners.map(([dx, dy]) => [10 + (x + dx) / 1000, 50 - (y + dy) / 1000]);
  return { type: 'Feature', geometry: { type: 'Polygon', coordinates: [ring] }, properties };
}

export const WRITE = graphql(`
  mutation WriteItemsForJobs($index: String!, $features: JSON!) {
    writeVectorItems(index: $index, features: $features) {
      id
    }
  }
`);

export const FILE_IMAGE = graphql(`
  query ImageThatAJobMade($path: String!) {
    fileImage(path: $path) {
      id
      proj
      gsd
      dataType
      metadata
      bands {
        name
      }
      statistics {
        count
        mean
      }
    }
  }
`);

export const ORDER = graphql(`
  mutation PlaceAnOrder($ids: [ID!]!) {
    orderImagery(ids: $ids) {
      id
      state
    }
  }
`);

export const ORDER_STATE = graphql(`
  query OrderInFull($id: ID!) {
    order(id: $id) {
      state
      acquisitions {
        acquisitionId
        state
        location
        error
        record {
          isOrdered
        }
      }
    }
  }
`);

export const WORKFLOW = graphql(`
  mutation StartAWorkflow($definition: JSON!) {
    job: startWorkflow(definition: $definition) {
      id
    }
  }
`);

export const EXPORT = graphql(`
  mutation StartAnExport($image: ID!, $format: ImageFormat! = COG, $location: String) {
    job: exportImage(image: $image, format: $format, location: $location) {
      id
    }
  }
`);

export const TRAIN = graphql(`
  mutation StartTraining(
    $image: ID!
    $items: VectorFilter!
    $label: String! = "class_name"
    $features: String
    $trees: Int! = 20
    $seed: Int
  ) {
    job: trainClassifier(
      image: $image
      items: $items
      label: $label
      features: $features
      trees: $trees
      seed: $seed
    ) {
      id
    }
  }
`);

export const TEST = graphql(`
  mutation StartTesting($classifier: ID!, $image: ID!, $items: VectorFilter!) {
    job: testClassifier(classifier: $classifier, image: $image, items: $items) {
      id
    }
  }
`);

export async function imageAt(server: Client, path: string) {
  return (await server.query(FILE_IMAGE, { path })).fileImage;
}

export function settled(server: Client, id: string) {
  return until(async () => {
    const { order } = await server.query(ORDER_STATE, { id });
    return order!.state === 'DELIVERED' || order!.state === 'FAILED' ? order! : undefined;
  });
}

export async function ordered(server: Client, ...ids: string[]) {
  return settled(server, (await server.query(ORDER, { ids })).orderImagery.id);
}

/** A task in GBDX's form. A value that begins with `<` is a source. */
export function task(name: string, taskType: string, inputs: Record<string, unknown>, more = {}) {
  const ports = Object.entries(inputs).map(([port, value]) =>
    String(value).startsWith('<') ? { name: port, source: String(value).slice(1) } : { name: port, value },
  );
  return { name, taskType, inputs: ports, ...more };
}

export async function startWorkflow(server: Client, ...tasks: object[]) {
  return (await server.query(WORKFLOW, { definition: { name: 'test', tasks } })).job.id;
}

export async function download(url: string) {
  return Buffer.from(await (await fetch(url)).arrayBuffer());
}

export async function unzip(archive: Buffer) {
  const zip = await yauzl.fromBufferPromise(archive);
  const files: Record<string, Buffer> = {};
  for await (const entry of zip.eachEntry())
    files[entry.fileName] = await buffer(await zip.openReadStreamPromise(entry));
  return files;
}

export async function featureRows(url: string) {
  return String(await download(url))
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));
}
