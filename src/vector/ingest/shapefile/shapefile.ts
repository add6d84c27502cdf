import { badSource } from '../../../base/errors.js';
import { excerpt } from '../../../base/json.js';
import { decodeText, encodingNamed } from '../encoding.js';
import { extensionOf, isSidecarOf, readWhole, type InputFile } from '../file.js';
import {
  rejection,
  type Layer,
  type LayerFiles,
  type ReadOptions,
  type Rejection,
  type Row,
} from '../layer.js';
import { Cursor } from './cursor.js';
import { openDbf, type Dbf } from './dbf.js';
import type { Chunk } from './fields.js';
import { readShapes } from './shp.js';

type Batch = (Row | Rejection)[];

/** Pairs each shape with its row of the table, and drops those whose row is marked deleted. */
async function* withProperties(shapes: AsyncGenerator<Batch, number>, dbf: Dbf): AsyncGenerator<Batch> {
  const cursor = new Cursor(dbf.file);
  const chunk: Chunk = { bytes: cursor.bytes, text: '' };
  const mismatch = (count: number | string): Error =>
    badSource(`${dbf.file.name} has ${dbf.count} rows for ${count} shapes. Export the shapefile again.`);
  try {
    let next = await shapes.next();
    for (; !next.done; next = await shapes.next()) {
      const rows: Batch = [];
      for (const shape of next.value) {
        if (shape.row > dbf.count) throw mismatch('more');
        cursor.moveTo(dbf.headerBytes + (shape.row - 1) * dbf.recordBytes);
        if (!cursor.has(dbf.recordBytes)) {
          await cursor.fill(dbf.recordBytes);
          [chunk.bytes, chunk.text] = [cursor.bytes, cursor.bytes.toString('latin1')];
        }
        try {
          const properties = dbf.record(chunk, cursor.take(dbf.recordBytes));
          if (!properties) continue;
          if ('geometry' in shape) shape.properties = properties;
          rows.push(shape);
        } catch (error) {
          rows.push(rejection(shape.row, error));
        }
      }
      yield rows;
    }
    if (next.value < dbf.count) throw mismatch(next.value);
    await cursor.finish();
  } finally {
    await Promise.all([cursor.close(), shapes.return(0)]);
  }
}

/** The shapefile of `shp`, whose sidecars are among `files` in any letter case. */
export function shapefile(shp: InputFile, files: InputFile[]): LayerFiles {
  const sidecars = files.filter(({ name }) => isSidecarOf(shp.name, name));
  const sidecar = (...extensions: string[]): InputFile | undefined =>
    sidecars.find(({ name }) => extensions.includes(extensionOf(name)));
  const table = sidecar('dbf');

  async function sidecarText(options: ReadOptions, ...extensions: string[]): Promise<string | undefined> {
    const file = sidecar(...extensions);
    const text = file && decodeText(await readWhole(file, options.limits), file.name);
    return text?.replaceAll('\0', '').trim() || undefined;
  }

  async function declaredEncoding(options: ReadOptions): Promise<string | undefined> {
    // GeoServer writes a .cst in place of a .cpg.
    const label = await sidecarText(options, 'cpg', 'cst');
    const encoding = label && encodingNamed(label);
    if (label && !encoding) options.warn(`The code page of ${shp.name}, ${excerpt(label)}, is not known.`);
    return encoding;
  }

  async function open(options: ReadOptions): Promise<Layer> {
    const encoding = options.mapping.encoding ?? (await declaredEncoding(options));
    const dbf = table && (await openDbf(table, sidecar('dbt', 'fpt'), encoding, options));
    if (!dbf) options.warn(`${shp.name} has no .dbf beside it, so its items have no attributes.`);
    return {
      crs: await sidecarText(options, 'prj'),
      impliesLonLat: false,
      columns: dbf?.columns ?? [],
      rows(share) {
        const shapes = readShapes(shp, sidecar('shx'), options.limits, share);
        return dbf ? withProperties(shapes, dbf) : shapes;
      },
    };
  }
  return { name: shp.name, files: table ? [shp, table] : [shp], passes: 1, open };
}
