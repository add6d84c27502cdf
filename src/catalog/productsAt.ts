import { badSource } from '../base/errors.js';
import type { Builder } from '../raster/graph/builder.js';
import { groupBy, type Product } from '../sensors/product.js';
import { recognize } from '../sensors/recognize.js';
import { readDelivery } from './readDelivery.js';
import { recordOf } from './record.js';

/** The products at a location that `Sources.locate` gave, without cataloguing them. `recordImage` takes each. */
export async function productsAt(graphs: Builder, location: string): Promise<Product[]> {
  const { deliveries } = recognize((await graphs.sources.list(location)).files);
  if (deliveries.length === 0) throw badSource(`There is no imagery at "${location}".`);
  const holdings = await Promise.all(deliveries.map((delivery) => readDelivery(graphs, delivery, false)));
  return [...groupBy(holdings, ({ product }) => product.id)].map(([id, own]) => recordOf(id, own).product);
}
