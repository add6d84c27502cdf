import type { Geometry } from 'geojson';
import { boundsOfPaths, boxesMeet, type BBox } from '../geo/geometry/bounds.js';
import { Outline } from '../geo/geometry/outline.js';
import { intersects } from '../geo/geometry/relate.js';
import { decodeWkb } from '../geo/geometry/wkb.js';
import type { Database } from '../store/database.js';
import { sql, type Sql } from '../store/sql.js';
import { boundsMeet } from './spatial.js';

interface Candidate {
  id: string;
  shape: string;
  min_x: number;
  min_y: number;
  max_x: number;
  max_y: number;
}

/** For each geometry, the ids of the newest `first` rows that intersect it: one statement for them all. */
export async function newestIntersecting(
  database: Database,
  { from, where }: { from: Sql; where: Sql },
  geometries: readonly Geometry[],
  first: number,
  signal?: AbortSignal,
): Promise<string[][]> {
  const searches = geometries.map((geometry) => ({ outline: new Outline(geometry), ids: [] as string[] }));
  let open = first > 0 ? searches : [];
  if (open.length === 0) return searches.map(() => []);

  const whole = boundsOfPaths(open.map(({ outline: { box } }) => [box, [box[2], box[3]]]));
  const statement = sql`SELECT id, shape, min_x, min_y, max_x, max_y FROM ${from}
    WHERE ${where} AND ${boundsMeet([whole], database.dialect)} ORDER BY item_date DESC, id`;
  for await (const rows of database.stream<Candidate>(statement)) {
    signal?.throwIfAborted();
    for (const row of rows) {
      const box: BBox = [row.min_x, row.min_y, row.max_x, row.max_y];
      let candidate: Outline | undefined;
      for (const { outline, ids } of open) {
        if (ids.length === first || !boxesMeet(box, outline.box)) continue;
        if (intersects(outline, (candidate ??= new Outline(decodeWkb(row.shape))))) ids.push(row.id);
      }
    }
    open = open.filter(({ ids }) => ids.length < first);
    if (open.length === 0) break;
  }
  return searches.map(({ ids }) => ids);
}
