import { badSource } from '../../../base/errors.js';
import { checkLimit } from '../../../base/limit.js';
import { readStart, type InputFile, type ReadLimits } from '../file.js';
import { BATCH_ROWS, rejection, type Rejection, type Row, type Share } from '../layer.js';
import { Cursor, cutShort } from './cursor.js';
import { readShape } from './shape.js';

const FILE_CODE = 9994;
const HEADER = 100;
/** A record's number and length. Lengths and offsets are stored in 16-bit words. */
const RECORD_HEADER = 8;
const BATCH_BYTES = 2 ** 20;

/** Where the records end. */
async function readHeader(shp: InputFile): Promise<number> {
  const header = await readStart(shp, HEADER);
  if (header.length < HEADER) throw cutShort(shp.name, `it has only ${header.length} bytes`);
  if (header.readInt32BE(0) !== FILE_CODE) throw badSource(`${shp.name} does not begin as a shapefile does.`);
  const length = header.readUInt32BE(24) * 2;
  if (length > shp.size) throw cutShort(shp.name, `it has ${shp.size} of its ${length} bytes`);
  return length > HEADER ? length : shp.size;
}

/** The offset of each record, or undefined where the index is damaged: the `.shp` can be walked without it. */
async function readIndex(shx: InputFile, shp: InputFile): Promise<Float64Array | undefined> {
  if (shx.size <= HEADER || shx.size > shp.size || (shx.size - HEADER) % 8 !== 0) return undefined;
  const bytes = await readStart(shx, Infinity);
  if (bytes.readUInt32BE(24) * 2 !== bytes.length) return undefined;
  const offsets = new Float64Array((bytes.length - HEADER) / 8);
  for (let i = 0; i < offsets.length; i++) {
    offsets[i] = bytes.readUInt32BE(HEADER + i * 8) * 2;
    if (offsets[i] < HEADER || offsets[i] + RECORD_HEADER > shp.size) return undefined;
  }
  return offsets;
}

async function* records(
  shp: InputFile,
  limits: ReadLimits,
  nextOffset: (position: number) => number | undefined,
  read: (cursor: Cursor, length: number, offset: number) => boolean,
): AsyncGenerator<void> {
  const cursor = new Cursor(shp);
  try {
    cursor.moveTo(HEADER);
    for (let offset; (offset = nextOffset(cursor.position)) !== undefined;) {
      if (offset < cursor.position) throw badSource(`${shp.name} is damaged: its records overlap.`);
      cursor.moveTo(offset);
      if (!cursor.has(RECORD_HEADER)) await cursor.fill(RECORD_HEADER);
      const length = cursor.view.getUint32(cursor.take(RECORD_HEADER) + 4) * 2;
      if (!cursor.has(length)) {
        if (cursor.position + length > shp.size) throw cutShort(shp.name, 'a record runs past its end');
        checkLimit(limits, 'featureBytes', length, `bytes in one shape of ${shp.name}`);
        await cursor.fill(length);
      }
      if (read(cursor, length, offset)) yield;
    }
    await cursor.finish();
  } finally {
    await cursor.close();
  }
}

/** An editor moves a shape that has grown to the end of the file. Those are fetched first, by offset. */
async function readMoved(
  shp: InputFile,
  index: Float64Array,
  limits: ReadLimits,
): Promise<Map<number, DataView>> {
  const offsets = new Set<number>();
  for (let i = index.length - 1, least = Infinity; i >= 0; i--) {
    if (index[i] < least) least = index[i];
    else offsets.add(index[i]);
  }
  const moved = new Map<number, DataView>();
  if (offsets.size === 0) return moved;
  const ascending = [...offsets].sort((a, b) => a - b);
  let total = 0;
  const keep = (cursor: Cursor, length: number, offset: number): boolean => {
    const remedy = 'Repack the shapefile, or save it anew.';
    checkLimit(limits, 'featureBytes', (total += length), `bytes of edited shapes in ${shp.name}`, remedy);
    const start = cursor.take(length);
    moved.set(offset, new DataView(Uint8Array.from(cursor.bytes.subarray(start, start + length)).buffer));
    return false;
  };
  await records(shp, limits, () => ascending[moved.size], keep).next();
  return moved;
}

/** The shapes of a `.shp` in batches, as rows that have no properties yet. Returns how many it has in all. */
export async function* readShapes(
  shp: InputFile,
  shx: InputFile | undefined,
  limits: ReadLimits,
  share: Share = { index: 0, count: 1 },
): AsyncGenerator<(Row | Rejection)[], number> {
  const end = await readHeader(shp);
  const index = shx && (await readIndex(shx, shp));
  const moved = index ? await readMoved(shp, index, limits) : new Map<number, DataView>();
  let batch: (Row | Rejection)[] = [];
  let [row, bytes] = [0, 0];

  function add(view: DataView, start: number, length: number): boolean {
    if (Math.floor(row++ / BATCH_ROWS) % share.count !== share.index) return false;
    try {
      batch.push({ row, geometry: readShape(view, start, length), properties: {} });
    } catch (error) {
      batch.push(rejection(row, error));
    }
    return (bytes += length) >= BATCH_BYTES || batch.length >= BATCH_ROWS;
  }
  function nextOffset(position: number): number | undefined {
    if (!index) return position + RECORD_HEADER <= end ? position : undefined;
    for (let view; (view = moved.get(index[row]));) add(view, 0, view.byteLength);
    return index.at(row);
  }

  const full = records(shp, limits, nextOffset, (cursor, length) =>
    add(cursor.view, cursor.take(length), length),
  );
  try {
    while (!(await full.next()).done) {
      yield batch;
      [batch, bytes] = [[], 0];
    }
    yield batch;
    return row;
  } finally {
    await full.return(undefined);
  }
}
