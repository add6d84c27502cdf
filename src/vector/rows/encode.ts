import { geohashBits } from '../../geo/geohash.js';
import { boundsOf, lonLatBounds } from '../../geo/geometry/bounds.js';
import { centroidOf } from '../../geo/geometry/centroid.js';
import { encodeWkb } from '../../geo/geometry/wkb.js';
import { reader, VALUE } from '../../store/items/cells.js';
import { keyOf } from '../../store/items/columns.js';
import { BLANK_LINE_NUMBER } from '../../store/items/lines.js';
import { EVERYONE, type Access, type Item } from '../item.js';
import { writeAttributes } from './attributeColumns.js';
import { documentOf } from './document.js';
import { LineWriter } from './lineWriter.js';

/** Remembers its last answer, since the items of a file mostly share their dates. */
function epochReader(): (date: string) => number {
  let [last, epoch] = ['', 0];
  return (date) => (date === last ? epoch : (epoch = Date.parse((last = date))));
}

function readers(access: Access | null): string {
  if (!access || access.users.includes(EVERYONE) || access.groups.includes(EVERYONE)) return '';
  const users = access.users.map((name) => reader('user', name));
  return [VALUE, ...users, ...access.groups.map((name) => reader('group', name))].join('');
}

/** Items as a batch for `ItemStore.load`. It needs no database, and its buffer can move between threads. */
export function encodeItems(
  items: readonly Item[],
  line = new LineWriter(items.length),
): Uint8Array<ArrayBuffer> {
  const [itemDate, ingestDate] = [epochReader(), epochReader()];

  // In the order of COLUMNS.
  for (const item of items) {
    const { geometry } = item;
    const bounds = boundsOf(geometry);
    const narrow = bounds[0] <= -180 ? lonLatBounds(geometry) : bounds;
    const centre = centroidOf(geometry);
    line.text(BLANK_LINE_NUMBER);
    line.number(keyOf(item.id));
    line.text(String(geohashBits(centre[0], centre[1])));
    line.number(itemDate(item.itemDate));
    line.number(ingestDate(item.ingestDate));
    for (const edge of bounds) line.number(edge);
    line.number(centre[0]);
    line.number(centre[1]);
    if (narrow[0] > narrow[2]) line.text(`${narrow[0]}\t${narrow[2]}`);
    else line.empty(2);
    line.text(item.id);
    line.text(item.index);
    line.text(readers(item.access));
    line.cell(geometry.type);
    line.cell(item.originalCrs);
    line.cell(item.name);
    line.cell(item.text);
    line.cells(item.itemType);
    line.cell(item.ingestSource);
    line.cell(item.source);
    line.cell(item.format);
    writeAttributes(item, line);
    line.text(encodeWkb(geometry));
    line.text(documentOf(item));
    line.endLine();
  }
  return line.take();
}
