import { Counter } from 'prom-client';
import { vectorContext, type VectorContext } from '../../api/vector/context.js';
import { ItemStore } from '../../vector/store.js';
import type { Core, Part } from '../part.js';
import { vectorRoutes } from '../routes/vectors.js';

export interface VectorPart extends Part<VectorContext> {
  items: ItemStore;
  /** The catalog: one item for each record, in a table of its own. */
  records: ItemStore;
}

export function assembleVector({ database, options, metrics }: Core): Promise<VectorPart> {
  const items = new ItemStore(database, 'items', options.limits);
  const records = new ItemStore(database, 'records', options.limits);
  new Counter({
    name: 'swath_sql_statements_total',
    help: 'SQL statements run.',
    registers: [metrics],
    collect() {
      this.reset();
      this.inc(database.statements);
    },
  });
  return Promise.resolve({
    items,
    records,
    context: (scope) => vectorContext(items, records, scope),
    routes: vectorRoutes(items),
    start: async () => {},
    close: async () => {},
  });
}
