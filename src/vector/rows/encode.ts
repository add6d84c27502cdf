import { geohashBits } from '../../geo/geohash.js';
import { boundsOf, lonLatBounds } from '../../geo/geometry/bounds.js';
import { centroidOf } from '../../geo/geometry/centroid.js';
import { encodeWkb } from '../../geo/geometry/wkb.js';
import { batched, type Batch, type BatchFormat } from '../../store/batches/batch.js';
import { batchWriter } from '../../store/batches/writer.js';
import { reader, textCell, VALUE } from '../../store/items/cells.js';
import { keyOf } from '../../store/items/columns.js';
import { EVERYONE, type Access, type Item } from '../item.js';
import { AttributeWriter } from './attributeColumns.js';
import { documentWriter } from './document.js';

export type ItemLists = AsyncIterable<readonly Item[]> | Iterable<readonly Item[]>;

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

/** Lists of items as batches for `ItemTable.load`. */
export function encodeItems(lists: ItemLists, format: BatchFormat): AsyncGenerator<Batch> {
  const row = batchWriter(format);
  const [attributes, documentOf] = [new AttributeWriter(row), documentWriter()];
  const [itemDate, ingestDate] = [epochReader(), epochReader()];

  // In the order of COLUMNS.
  function write(item: Item): void {
    const { geometry } = item;
    const bounds = boundsOf(geometry);
    const narrow = bounds[0] <= -180 ? lonLatBounds(geometry) : bounds;
    const centre = centroidOf(geometry);
    row.integer(keyOf(item.id));
    row.integer(geohashBits(centre[0], centre[1]));
    row.integer(itemDate(item.itemDate));
    row.integer(ingestDate(item.ingestDate));
    for (let edge = 0; edge < 4; edge++) row.number(bounds[edge]);
    row.number(centre[0]);
    row.number(centre[1]);
    if (narrow[0] > narrow[2]) {
      row.number(narrow[0]);
      row.number(narrow[2]);
    } else row.skip(2);
    row.text(item.id);
    row.text(item.index);
    row.text(readers(item.access));
    row.cell(geometry.type);
    row.cell(item.originalCrs);
    row.cell(item.name);
    row.cell(item.text);
    if (item.itemType.length > 1) row.text(textCell(item.itemType));
    else row.cell(item.itemType.at(0) ?? null);
    row.cell(item.ingestSource);
    row.cell(item.source);
    row.cell(item.format);
    attributes.write(item);
    row.text(encodeWkb(geometry));
    row.text(documentOf(item));
  }
  return batched(lists, row, write);
}
