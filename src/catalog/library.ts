import { statSync } from 'node:fs';
import DataLoader from 'dataloader';
import { LRUCache } from 'lru-cache';
import type { Caller } from '../base/caller.js';
import { isRemote, type BlobInfo } from '../blob/blob.js';
import { versionOf } from '../blob/file.js';
import { createBuilder, type Builder, type BuilderOptions } from '../raster/graph/builder.js';
import { filesOf, type Image } from '../raster/graph/image.js';
import { buildGraph, linkGraph } from '../raster/graph/rda.js';
import type { Catalog } from './catalog.js';
import type { GraphStore } from './graphStore.js';
import { catalogImage, type CatalogBuilder } from './operators/products.js';

const GRAPH_ID = /^[\da-f]{32}$/;
/** A map asks for many tiles at once, so a built image is kept for some milliseconds, and longer where it has many files or remote ones. */
const KEPT = { always: 2000, perFile: 20, remote: 10_000 };
/** So many local files are looked at for every tile. */
const MOST_CHECKED = 16;

export interface LibraryOptions extends Omit<BuilderOptions, 'caller'> {
  catalog: Catalog;
  store: GraphStore;
  basemaps: Record<string, string>;
}

/** Images for one caller, for the life of one request or job. Headers and records are fetched in batches, and once. */
export interface Images extends CatalogBuilder {
  /** By a record's id, a part's, or one that `Image.id` gave. */
  find(id: string): Promise<Image>;
  /** The graph that has this id; null where it is no graph's. */
  findGraph(id: string): Promise<Image | null>;
  /** Stores the graph, so that its id can be handed out. */
  publish(image: Image): Promise<string>;
}

function isCurrent({ address, version }: BlobInfo): boolean {
  const stats = statSync(address, { throwIfNoEntry: false });
  return stats !== undefined && versionOf(stats) === version;
}

export class Library {
  private readonly recent = new LRUCache<string, { image: Promise<Image>; checked: BlobInfo[] }>({
    max: 256,
    ttl: KEPT.remote,
  });

  constructor(private readonly options: LibraryOptions) {}

  images(caller: Caller): Images {
    const { catalog, store, readHeader } = this.options;
    const headers = new DataLoader((locations: readonly string[]) =>
      Promise.all(locations.map((location) => readHeader(location).catch((error: Error) => error))),
    );
    const records = new DataLoader((names: readonly string[]) => catalog.find(names), { maxBatchSize: 500 });
    const graphs = new DataLoader((ids: readonly string[]) => store.find(ids), { maxBatchSize: 500 });
    const found = new Map<string, Promise<Image>>();

    const images: Images = createBuilder<Omit<Images, keyof Builder> & BuilderOptions>({
      ...this.options,
      caller,
      readHeader: (location: string) => headers.load(location),
      findRecord: (name: string) => records.load(name),
      async findGraph(id: string) {
        const graph = GRAPH_ID.test(id) ? await graphs.load(id) : null;
        return graph && buildGraph(images, linkGraph(graph));
      },
      find(id: string) {
        if (!found.has(id))
          found.set(
            id,
            images.findGraph(id).then((image) => image ?? images.apply(catalogImage, { id })),
          );
        return found.get(id)!;
      },
      publish: (image: Image) => store.save(image).then(() => image.id),
    });
    return images;
  }

  /** For routes: what `build` gave this caller under `key` a moment ago, unless one of its files has changed. */
  recently(caller: Caller, key: string, build: (images: Images) => Promise<Image>): Promise<Image> {
    const name = JSON.stringify([caller.id, key]);
    const held = this.recent.get(name);
    if (held?.checked.every(isCurrent)) return held.image;
    const entry = { image: build(this.images(caller)), checked: [] as BlobInfo[] };
    this.recent.set(name, entry);
    entry.image.then(
      (image) => {
        const files = filesOf(image);
        const local = files.filter(({ address }) => !isRemote(address));
        const ttl = (local.length < files.length ? KEPT.remote : KEPT.always) + KEPT.perFile * files.length;
        this.recent.set(name, { ...entry, checked: local.slice(0, MOST_CHECKED) }, { ttl });
      },
      () => this.recent.delete(name),
    );
    return entry.image;
  }
}
