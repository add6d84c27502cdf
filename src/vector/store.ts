import { setImmediate as nextTurn } from 'node:timers/promises';
import type { Geometry } from 'geojson';
import type { Caller } from '../base/caller.js';
import { badInput } from '../base/errors.js';
import type { Page } from '../base/page.js';
import type { Batches } from '../store/batches/batch.js';
import type { Database } from '../store/database.js';
import { idIn } from '../store/items/ids.js';
import type { ItemRow, ItemTable, ItemTableName } from '../store/items/table.js';
import { and, raw, sql, TRUE, type Sql } from '../store/sql.js';
import { aggregate, type AggregationRequest } from './aggregate/aggregate.js';
import type { Aggregation } from './aggregate/kind.js';
import { UnknownField } from './fields/find.js';
import { compileFilter, hasCondition, visibleTo, type Filter } from './filter.js';
import { indexSummary, indicesStatement, type IndexRow, type IndexSummary } from './indices.js';
import { newestIntersecting } from './intersecting.js';
import type { Item } from './item.js';
import type { VectorLimits } from './limits.js';
import type { Condition } from './query/compile.js';
import { decodeItem } from './rows/document.js';
import { encodeItems, type ItemLists } from './rows/encode.js';
import { Order, type SortedRow } from './sort.js';

/** Items encoded in one turn of the event loop. */
const WRITE_BATCH = 1000;

export interface Listing {
  filter?: Filter | null;
  /** As in `ingest_source:asc,attributes.name:desc`. Ties, and everything without it, go by id. */
  sort?: string | null;
}

/** The rows that a filter and a caller's rights leave. */
export interface Selection extends Condition {
  from: Sql;
}

/** Items in either database. Every method takes the caller, for whom items without access do not exist. */
export class ItemStore {
  private readonly table: ItemTable;

  constructor(
    readonly database: Database,
    private readonly name: ItemTableName,
    readonly limits: VectorLimits,
  ) {
    this.table = database.items(name);
  }

  /** Writes all the items or none. An id that exists is replaced, and the last of an id wins. */
  load(lists: ItemLists, caller: Caller, signal?: AbortSignal): Promise<void> {
    return this.loadEncoded(encodeItems(lists, this.database.dialect.batchFormat), caller, signal);
  }

  /** As `load`, for items that other threads have put through `encodeItems`. */
  loadEncoded(batches: Batches, caller: Caller, signal?: AbortSignal): Promise<void> {
    return this.table.load(batches, visibleTo(caller, this.database.dialect), signal);
  }

  /** As `load`, for items that are in memory. */
  write(items: readonly Item[], caller: Caller, signal?: AbortSignal): Promise<void> {
    async function* lists(): AsyncIterable<Item[]> {
      for (let start = 0; start < items.length; start += WRITE_BATCH) {
        yield items.slice(start, start + WRITE_BATCH);
        await nextTurn();
      }
    }
    return this.load(lists(), caller, signal);
  }

  /** Deletes the items that both `ids` and `filter` allow, and gives their number. */
  async delete(
    { ids, filter }: { ids?: string[] | null; filter?: Filter | null },
    caller: Caller,
  ): Promise<number> {
    if (!ids?.length && !hasCondition(filter ?? {})) {
      throw badInput(
        'A delete needs "ids" or a filter with a condition. To delete everything, give the query "*".',
      );
    }
    const { where } = await this.select(filter, caller);
    return this.table.delete(and([ids ? idIn(ids) : TRUE, where]));
  }

  /** In the order of `ids`, with null for each that is not found. */
  async get(ids: readonly string[], caller: Caller, signal?: AbortSignal): Promise<(Item | null)[]> {
    if (ids.length === 0) return [];
    const rows = await this.table.get(ids, visibleTo(caller, this.database.dialect), signal);
    const items = new Map(rows.map((row) => [row.id, decodeItem(row)]));
    return ids.map((id) => items.get(id) ?? null);
  }

  async page(
    { filter, sort, first, after }: Listing & { first: number; after?: string | null },
    caller: Caller,
    signal?: AbortSignal,
  ): Promise<Page<Item>> {
    const selection = await this.select(filter, caller);
    const order = await this.order(sort, caller);
    const start = after ? order.after(after) : undefined;
    let rows: SortedRow[];
    let items: (Item | null)[];
    if (order.byIdAlone) {
      const search = { ...selection, after: start?.id, limit: first + 1 };
      const found = await this.table.firstById(search, signal);
      [rows, items] = [found.map(({ id }) => ({ id })), found.slice(0, first).map(decodeItem)];
    } else {
      // Sorting ids alone, and then fetching one page of items, leaves the wide columns unread.
      rows = await this.database.query<SortedRow>(
        sql`SELECT * FROM (SELECT ${order.columns} FROM ${selection.from} WHERE ${selection.where}) AS keyed
            WHERE ${start?.where ?? TRUE} ORDER BY ${order.clause} LIMIT ${first + 1}`,
        signal,
      );
      items = await this.get(
        rows.slice(0, first).map(({ id }) => id),
        caller,
        signal,
      );
    }
    return {
      edges: items.flatMap((node, index) => (node ? { node, cursor: order.cursorOf(rows[index]) } : [])),
      hasNextPage: rows.length > first,
      hasPreviousPage: start !== undefined,
      totalCount: () => (!start && rows.length <= first ? rows.length : this.count(filter, caller, signal)),
    };
  }

  async count(filter: Filter | null | undefined, caller: Caller, signal?: AbortSignal): Promise<number> {
    const { from, where } = await this.select(filter, caller);
    const statement = sql`SELECT count(*) AS count FROM ${from} WHERE ${where}`;
    return (await this.database.query<{ count: number }>(statement, signal))[0].count;
  }

  /** Every match as it stood when the scan began, in batches of about 2,000. */
  async *scan({ filter, sort }: Listing, caller: Caller, signal?: AbortSignal): AsyncIterable<Item[]> {
    const { from, where } = await this.select(filter, caller);
    const order = await this.order(sort, caller);
    const statement = sql`SELECT ${order.columns}, shape, document FROM ${from} WHERE ${where} ORDER BY ${order.clause}`;
    for await (const rows of this.database.stream<ItemRow>(statement)) {
      signal?.throwIfAborted();
      yield rows.map(decodeItem);
    }
  }

  /** For each geometry, the newest `first` items that intersect it. Two statements, however many there are. */
  async intersecting(
    geometries: readonly Geometry[],
    first: number,
    caller: Caller,
    signal?: AbortSignal,
  ): Promise<Item[][]> {
    const lists = await newestIntersecting(
      this.database,
      await this.select({}, caller),
      geometries,
      first,
      signal,
    );
    const ids = [...new Set(lists.flat())];
    const items = new Map((await this.get(ids, caller, signal)).map((item, index) => [ids[index], item]));
    return lists.map((list) => list.flatMap((id) => items.get(id) ?? []));
  }

  async aggregate(
    request: AggregationRequest & Listing,
    caller: Caller,
    signal?: AbortSignal,
  ): Promise<Aggregation[]> {
    const selection = await this.select(request.filter, caller);
    return this.suggesting(caller, () =>
      this.table.withPlacements((placements) =>
        aggregate(this.database, { ...selection, placements }, request, this.limits, signal),
      ),
    );
  }

  /** The indices that hold a match, by name, each described by its matches alone. */
  async indices(
    filter: Filter | null | undefined,
    caller: Caller,
    signal?: AbortSignal,
  ): Promise<IndexSummary[]> {
    const { from, where } = await this.select(filter, caller);
    return (await this.database.query<IndexRow>(indicesStatement(from, where), signal)).map(indexSummary);
  }

  /** Checks a filter and turns it into SQL. Every read of many items starts here. */
  select(filter: Filter | null | undefined, caller: Caller): Promise<Selection> {
    return this.suggesting(caller, () => {
      const condition = compileFilter(filter ?? {}, caller, this.database.dialect, this.limits);
      const from = condition.ids ? sql`${this.table.withIds(condition.ids)} AS found` : raw(this.name);
      return { ...condition, from };
    });
  }

  private order(sort: string | null | undefined, caller: Caller): Promise<Order> {
    return this.suggesting(caller, () => new Order(sort, this.database.dialect, this.limits));
  }

  private async suggesting<T>(caller: Caller, work: () => T | Promise<T>): Promise<T> {
    try {
      return await work();
    } catch (error) {
      if (!(error instanceof UnknownField)) throw error;
      const indices = await this.indices({}, caller);
      throw error.suggesting(indices.flatMap(({ fields }) => fields.map(({ name }) => name)));
    }
  }
}
