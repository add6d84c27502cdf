import { buffer } from 'node:stream/consumers';
import { ZipFile } from 'yazl';

export type Files = Record<string, Buffer | string>;

const int32 = (...values: number[]) => Buffer.from(Int32Array.from(values).buffer);
const double = (...values: number[]) => Buffer.from(Float64Array.from(values).buffer);
const bigEndian = (...values: number[]) => int32(...values).swap32();

/** A record's content as ESRI's description has it. Positions are [x, y] or [x, y, z]; each measure is 7. */
export function shape(type: number, parts: number[][][] = [], partTypes: number[] = []) {
  const points = parts.flat();
  if (type === 0) return int32(0);
  if (type !== 31 && type % 10 === 1)
    return Buffer.concat([int32(type), double(...points[0], ...(type > 1 ? [7] : []))]);
  const starts = parts.map((_, i) => parts.slice(0, i).flat().length);
  const hasZ = type === 31 || (type > 10 && type < 20);
  return Buffer.concat([
    int32(type),
    double(0, 0, 0, 0),
    type % 10 === 8 ? int32(points.length) : int32(parts.length, points.length, ...starts, ...partTypes),
    ...points.map(([x, y]) => double(x, y)),
    hasZ ? double(0, 0, ...points.map(([, , z]) => z)) : double(),
    type > 10 ? double(7, 7, ...points.map(() => 7)) : double(),
  ]);
}

export const point = (x: number, y: number) => shape(1, [[[x, y]]]);

/** Clockwise, as an outer ring is. */
export const square = (x: number, y: number, size: number) => [
  [x, y],
  [x, y + size],
  [x + size, y + size],
  [x + size, y],
  [x, y],
];

/** `order` lists the shapes as they lie in the .shp. */
export function shpFiles(shapes: Buffer[], order = [...shapes.keys()]) {
  const header = (bytes: number) =>
    Buffer.concat([
      bigEndian(9994, 0, 0, 0, 0, 0, bytes / 2),
      int32(1000, shapes[0]?.readInt32LE() ?? 0),
      Buffer.alloc(64),
    ]);
  const index: Buffer[] = [];
  let end = 100;
  const records = order.flatMap((i) => {
    index[i] = bigEndian(end / 2, shapes[i].length / 2);
    end += 8 + shapes[i].length;
    return [bigEndian(i + 1, shapes[i].length / 2), shapes[i]];
  });
  return {
    shp: Buffer.concat([header(end), ...records]),
    shx: Buffer.concat([header(100 + index.length * 8), ...index]),
  };
}

type Column = [name: string, type: string, width: number];

export function dbf(
  columns: Column[],
  rows: (string | Buffer)[][],
  { driver = 0, deleted = [] as number[] } = {},
) {
  const header = Buffer.alloc(32 * (columns.length + 1) + 1);
  header[0] = 3;
  header.writeUInt32LE(rows.length, 4);
  header.writeUInt16LE(header.length, 8);
  header.writeUInt16LE(
    columns.reduce((sum, [, , width]) => sum + width, 1),
    10,
  );
  header[29] = driver;
  columns.forEach(([name, type, width], i) => {
    header.write(name, 32 * (i + 1));
    header.write(type, 32 * (i + 1) + 11);
    header[32 * (i + 1) + 16] = width;
  });
  header[header.length - 1] = 0x0d;
  const cell = (value: string | Buffer, i: number) =>
    Buffer.concat([Buffer.from(value), Buffer.alloc(255, ' ')], columns[i][2]);
  const records = rows.flatMap((row, i) => [Buffer.from(deleted.includes(i) ? '*' : ' '), ...row.map(cell)]);
  return Buffer.concat([header, ...records, Buffer.from([0x1a])]);
}

export const WGS84_PRJ =
  'GEOGCS["GCS_WGS_1984",DATUM["D_WGS_1984",SPHEROID["WGS_1984",6378137.0,298.257223563]],PRIMEM["Greenwich",0.0],UNIT["Degree",0.0174532925199433]]';

/** A whole shapefile in longitude and latitude, whose column `n` counts from 1. */
export function layer(name: string, shapes: Buffer[]): Files {
  const { shp, shx } = shpFiles(shapes);
  const table = dbf(
    [['n', 'N', 9]],
    shapes.map((_, i) => [String(i + 1)]),
  );
  return { [`${name}.shp`]: shp, [`${name}.shx`]: shx, [`${name}.dbf`]: table, [`${name}.prj`]: WGS84_PRJ };
}

export function zip(files: Files, compress = true) {
  const archive = new ZipFile();
  for (const [name, content] of Object.entries(files))
    archive.addBuffer(Buffer.from(content), name, { compress });
  archive.end();
  return buffer(archive.outputStream);
}
