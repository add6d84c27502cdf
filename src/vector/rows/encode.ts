import { geohashBits } from '../../geo/geohash.js';
import { boundsOf, lonLatBounds } from '../../geo/geometry/bounds.js';
import { centroidOf } from '../../geo/geometry/centroid.js';
import { encodeWkb } from '../../geo/geometry/wkb.js';
import { reader, textCell, VALUE } from '../../store/items/cells.js';
import { keyOf } from '../../store/items/columns.js';
import { EVERYONE, type Access, type Item } from '../item.js';
import { attributeColumns } from './attributeColumns.js';
import { documentOf } from './document.js';

/** Remembers its last answer, since the items of a file mostly share their source, type and dates. */
function repeating<T>(compute: (text: string) => T): (text: string) => T {
  let [lastText, last]: [string?, T?] = [];
  return (text) => (text === lastText ? last! : (last = compute((lastText = text))));
}

function cellColumn(): (text: string | null) => string {
  const cell = repeating((text) => textCell([text]));
  return (text) => (text === null ? '' : cell(text));
}

function readers(access: Access | null): string {
  if (!access || access.users.includes(EVERYONE) || access.groups.includes(EVERYONE)) return '';
  const users = access.users.map((name) => reader('user', name));
  return [VALUE, ...users, ...access.groups.map((name) => reader('group', name))].join('');
}

/** Items as a batch for `ItemStore.load`. It needs no database, and its buffer can move between threads. */
export function encodeItems(items: Iterable<Item>): Uint8Array<ArrayBuffer> {
  const [geomType, crs, name, text, type, ingestSource, source, format] = Array.from(
    { length: 8 },
    cellColumn,
  );
  const [itemDate, ingestDate] = [repeating(Date.parse), repeating(Date.parse)];
  let [bytes, size] = [Buffer.allocUnsafeSlow(1 << 12), 0];

  for (const item of items) {
    const { geometry, itemType } = item;
    const bounds = boundsOf(geometry);
    const [west, , east] = bounds[0] <= -180 ? lonLatBounds(geometry) : bounds;
    const [x, y] = centroidOf(geometry);
    const line =
      `${keyOf(item.id)}\t${geohashBits(x, y)}\t${itemDate(item.itemDate)}\t${ingestDate(item.ingestDate)}\t` +
      `${bounds[0]}\t${bounds[1]}\t${bounds[2]}\t${bounds[3]}\t${x}\t${y}\t` +
      `${west > east ? `${west}\t${east}` : '\t'}\t${item.id}\t${item.index}\t${readers(item.access)}\t` +
      `${geomType(geometry.type)}\t${crs(item.originalCrs)}\t${name(item.name)}\t${text(item.text)}\t` +
      `${itemType.length > 1 ? textCell(itemType) : type(itemType[0] ?? null)}\t` +
      `${ingestSource(item.ingestSource)}\t${source(item.source)}\t${format(item.format)}\t` +
      `${attributeColumns(item)}\t${encodeWkb(geometry)}\t${documentOf(item)}\n`;
    // UTF-8 takes up to three bytes for each unit of UTF-16.
    if (size + 3 * line.length > bytes.length) {
      const larger = Buffer.allocUnsafeSlow(2 * size + 3 * line.length);
      bytes.copy(larger, 0, 0, size);
      bytes = larger;
    }
    size += bytes.write(line, size);
  }
  return new Uint8Array(bytes.buffer, 0, size);
}
