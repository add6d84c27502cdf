// The same synthetic parcels for Swath and for PostGIS, in no order of place.
import { pipeline } from 'node:stream/promises';
import { from as copyFrom } from 'pg-copy-streams';
import { UNRESTRICTED } from '../dist/base/caller.js';
import { defaultLimits } from '../dist/base/limit.js';
import { seededRandom } from '../dist/base/random.js';
import { boxGeometry } from '../dist/geo/geometry/bounds.js';
import { writeWkt } from '../dist/geo/geometry/writeWkt.js';
import { openDatabase } from '../dist/store/open.js';
import { toItem } from '../dist/vector/feature.js';
import { VECTOR_LIMITS } from '../dist/vector/limits.js';
import { ItemStore } from '../dist/vector/store.js';

const BATCH = 500;

export const idOf = (n) => `parcel-${String(n).padStart(8, '0')}`;

/** Degrees. A set of any size has 10,000 parcels to the square degree, and 200 to a street. */
export const sideOf = (count) => Math.sqrt(count) / 100;
export const streetsOf = (count) => count / 200;
export const [WEST, SOUTH] = [-110, 35];

function* batches(count) {
  const random = seededRandom(count);
  const pick = (options) => Math.floor(random() * options);
  function parcel(n) {
    const [x, y] = [WEST, SOUTH].map((edge) => edge + random() * sideOf(count));
    const properties = {
      name: `${pick(900)} road${pick(streetsOf(count))}`,
      item_type: `Type${Math.min(pick(8), pick(8))}`,
      item_date: new Date(Date.UTC(2018, 0, 1) + pick(3 * 365 * 86_400) * 1000).toISOString(),
      ingest_source: `survey${pick(4)}`,
      attributes: { use: `use${Math.min(pick(20), pick(20))}`, height: pick(10_000) / 100 },
    };
    return { id: idOf(n), geometry: boxGeometry([x, y, x + 0.001, y + 0.001]), properties };
  }
  for (let start = 0; start < count; start += BATCH)
    yield Array.from({ length: BATCH }, (_, n) => parcel(start + n));
}

export async function loadSwath(data, count) {
  const database = await openDatabase({ data });
  const defaults = { index: () => 'vector-parcels', now: new Date().toISOString() };
  function* items() {
    for (const features of batches(count)) yield features.map((one) => toItem(one, defaults));
  }
  await new ItemStore(database, 'items', defaultLimits(VECTOR_LIMITS)).load(items(), UNRESTRICTED);
  await database.close();
}

/** A table made for this data, with a typed column for each property, and each centroid's geohash stored. */
export async function loadPostgis(client, count) {
  await client.query(`CREATE EXTENSION postgis;
    CREATE TABLE parcels (id TEXT COLLATE "C", geom geometry, name TEXT, item_type TEXT, item_date TIMESTAMP,
      ingest_source TEXT, use TEXT, height FLOAT8,
      geohash TEXT COLLATE "C" GENERATED ALWAYS AS (ST_GeoHash(ST_Centroid(geom), 12)) STORED)`);
  function* lines() {
    for (const features of batches(count)) {
      const rows = features.map(({ id, geometry, properties: { attributes, ...standard } }) =>
        [id, writeWkt(geometry), ...Object.values({ ...standard, ...attributes })].join('\t'),
      );
      yield `${rows.join('\n')}\n`;
    }
  }
  await pipeline(lines(), client.query(copyFrom('COPY parcels FROM STDIN')));
  await client.query(`ALTER TABLE parcels ADD PRIMARY KEY (id);
    CREATE INDEX ON parcels USING gist (geom);
    CREATE INDEX ON parcels USING gin (to_tsvector('simple', name))`);
  await client.query('VACUUM ANALYZE parcels');
}
