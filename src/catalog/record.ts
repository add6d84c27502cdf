import type { MultiPolygon, Polygon } from 'geojson';
import { SwathError } from '../base/errors.js';
import type { Entry } from '../blob/blob.js';
import { combineFootprints } from '../geo/hull.js';
import type { Product } from '../sensors/product.js';
import { toItem } from '../vector/feature.js';
import type { Item } from '../vector/item.js';

/** A delivery as a scan read it. */
export interface Holding {
  product: Product;
  footprint: Polygon | MultiPolygon;
  files: Entry[];
  archived: boolean;
}

/** One acquisition: all the deliveries that have its id. */
export interface CatalogRecord {
  id: string;
  product: Product;
  footprint: Polygon | MultiPolygon;
  /** False while it is only in the archive. */
  ordered: boolean;
  /** Every file of its deliveries, as it was when they were read. */
  files: Entry[];
  /** ISO 8601. */
  catalogedAt: string;
}

type Payload = Pick<CatalogRecord, 'product' | 'ordered' | 'files'>;

/** What stands for the date of a file that has none, so that it sorts as the oldest. */
const UNDATED = new Date(0).toISOString();

function mergeProducts(id: string, products: Product[]): Product {
  const [first] = products;
  const all = <T>(pick: (product: Product) => T[]): T[] => [...new Set(products.flatMap(pick))];
  // A second copy of a delivery adds nothing.
  const parts = [
    ...new Map(
      all((product) => product.parts)
        .reverse()
        .map((part) => [part.id, part]),
    ).values(),
  ].reverse();
  const properties = products
    .toReversed()
    .flatMap((product) => Object.entries(product.properties).filter(([, value]) => value !== undefined));
  const colour = products.find((product) => product.browse && product.parts[0].group !== 'PAN');
  return {
    ...first,
    id,
    parts: first.namedAfterFile ? parts.map((part) => ({ ...part, id })) : parts,
    aliases: all((product) => product.aliases),
    types: ['GBDXCatalogRecord', ...all((product) => product.types)],
    acquiredAt: all((product) => (product.acquiredAt ? [product.acquiredAt] : []))
      .sort()
      .at(0),
    properties: { ...Object.fromEntries(properties), catalogID: id },
    browse: colour?.browse ?? products.find((product) => product.browse)?.browse,
    missing: all((product) => product.missing),
  };
}

/** Where some deliveries can be read, those in the archive are passed over. */
export function recordOf(id: string, holdings: Holding[]): CatalogRecord {
  const ordered = holdings.some(({ archived }) => !archived);
  const used = holdings.filter(({ archived }) => archived !== ordered);
  return {
    id,
    ordered,
    catalogedAt: new Date().toISOString(),
    product: mergeProducts(
      id,
      used.map(({ product }) => product),
    ),
    footprint: combineFootprints(used.map(({ footprint }) => footprint)),
    files: used.flatMap(({ files }) => files),
  };
}

export function namesOf({ id, product }: CatalogRecord): string[] {
  return [...new Set([...product.aliases, ...product.parts.map((part) => part.id)])].filter(
    (name) => name !== id,
  );
}

/** The form in which the vector query language searches it. */
export function toRecordItem({ id, product, footprint, ordered, files, catalogedAt }: CatalogRecord): Item {
  const properties = {
    name: id,
    item_type: product.types,
    item_date: product.acquiredAt ?? UNDATED,
    attributes: { ...product.properties, isOrdered: ordered },
  };
  const item = toItem(
    { id, geometry: footprint, properties },
    { index: () => 'vector-catalog', now: catalogedAt, ingestSource: 'catalog' },
  );
  return { ...item, payload: { product, ordered, files } satisfies Payload };
}

export function fromRecordItem({ id, geometry, payload, ingestDate }: Item): CatalogRecord {
  return {
    ...(payload as Payload),
    id,
    footprint: geometry as CatalogRecord['footprint'],
    catalogedAt: ingestDate,
  };
}

export function checkOrdered({ id, ordered }: CatalogRecord): void {
  if (ordered) return;
  throw new SwathError(
    'NOT_ORDERED',
    `${id} is in the archive. Order it first: mutation { orderImagery(ids: [${JSON.stringify(id)}]) { id state } }`,
  );
}
