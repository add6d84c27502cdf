import type { Caller } from '../../base/caller.js';
import { badInput } from '../../base/errors.js';
import { checkLimit } from '../../base/limit.js';
import { area, cropGrid, type Size, type Window } from '../../geo/grid.js';
import { crsOf } from '../../geo/placement.js';
import { coverOf } from '../../raster/chips.js';
import { DATA_TYPES } from '../../raster/dataType.js';
import { isPicture, type ImageFormat } from '../../raster/export/formats.js';
import { writeImage } from '../../raster/export/writeImage.js';
import type { Image } from '../../raster/graph/image.js';
import { crop } from '../../raster/operators/crop.js';
import { inOrder } from '../../raster/pool/inOrder.js';
import { inColour } from '../../raster/render/inColour.js';
import type { Filter } from '../../vector/filter.js';
import type { ItemStore } from '../../vector/store.js';
import type { Outcome, Work } from '../job.js';
import type { JobLimits } from '../limits.js';
import { Skipped } from '../skipped.js';
import { zipOf, type ArchiveEntry } from './archive.js';
import { ChipLabels, type Label } from './chipLabels.js';
import { extensionOf, type ExportParts } from './image.js';

/** Of index.json. */
const INDEX_FORMAT = 1;

export interface ChipExport extends Size {
  format: ImageFormat;
  filter?: Filter;
  /** Whether the chips tile the image. Otherwise each is centred on an item. */
  grid: boolean;
}

type ChipParts = ExportParts & { items: ItemStore; limits: JobLimits };

interface Chip {
  file: string;
  window: Window;
  item?: Label['item'];
}

export async function checkChips(
  request: ChipExport,
  { description }: Image,
  caller: Caller,
  parts: ChipParts,
): Promise<void> {
  const cover = coverOf(description.grid, request, true);
  const bytes = area(request) * description.bands.length * DATA_TYPES[description.dataType].bytes;
  checkLimit(parts.limits, 'chipBytes', bytes, 'bytes in one chip', 'Use exportImage.');
  if (!request.filter && !request.grid)
    throw badInput('Give "items" to centre the chips on, or leave out "grid".');
  if (request.filter) crsOf(description);
  const items = request.filter ? await parts.items.count(request.filter, caller) : 0;
  checkLimit(
    parts.limits,
    'exportedChips',
    request.grid ? cover.count : items,
    'chips',
    'Export them in parts.',
  );
  checkLimit(parts.limits, 'trainingItems', items, 'items to label chips with');
}

function chipsOf(request: ChipExport, image: Image, labels: Label[]): Chip[] {
  const { width, height } = request;
  const file = (index: number): string =>
    `chips/${String(index).padStart(6, '0')}.${extensionOf(request.format)}`;
  if (request.grid) {
    const cover = coverOf(image.description.grid, request, true);
    return Array.from({ length: cover.count }, (_, index) => ({
      file: file(index),
      window: cover.at(index),
    }));
  }
  const { grid } = image.description;
  // The middle of the part of it that is on the image.
  const start = (low: number, high: number, most: number, size: number): number =>
    Math.round((Math.max(low, 0) + Math.min(high, most) - size) / 2);
  return labels.map(({ item, box }, index) => ({
    file: file(index),
    item,
    window: {
      x: start(box[0], box[2], grid.width, width),
      y: start(box[1], box[3], grid.height, height),
      width,
      height,
    },
  }));
}

/** One chip a line, so that the index is never one string in memory. */
function* indexOf(chips: Chip[], { description }: Image, labels: ChipLabels): Generator<Buffer> {
  const { grid, bands, dataType } = description;
  const head = { format: INDEX_FORMAT, proj: grid.crs?.name, bands: bands.map(({ name }) => name), dataType };
  yield Buffer.from(`${JSON.stringify(head).slice(0, -1)},"chips":[`);
  for (const [position, chip] of chips.entries()) {
    const entry = {
      ...chip,
      transform: cropGrid(grid, chip.window).transform,
      labels: labels.within(chip.window),
    };
    yield Buffer.from(`${position > 0 ? ',' : ''}\n${JSON.stringify(entry)}`);
  }
  yield Buffer.from('\n]}\n');
}

export async function exportChips(
  request: ChipExport,
  source: Image,
  work: Work,
  parts: ChipParts,
): Promise<Outcome> {
  await checkChips(request, source, work.caller, parts);
  const { format, filter } = request;
  const [graphs, pixels] = [parts.imagery.images(work.caller), parts.imagery.pixels(work.signal)];
  // Coloured before it is cut, so that every chip has the same stretch.
  const image = isPicture(format) ? await inColour(graphs, source) : source;
  const [labels, skipped] = [new ChipLabels(image.description, request), new Skipped()];
  for await (const items of filter ? parts.items.scan({ filter }, work.caller, work.signal) : []) {
    for (const item of items) if (!labels.add(item)) skipped.add(item.id, 'offImage');
  }
  const chips = chipsOf(request, image, labels.all);
  if (chips.length === 0)
    throw badInput(`No matching item lies on the image; ${skipped.counts.offImage} lie off it.`);

  async function render({ file, window }: Chip): Promise<ArchiveEntry> {
    const chip = await graphs.apply(crop, { ...window, pad: true }, image);
    const bytes: Uint8Array[] = [];
    for await (const piece of writeImage(pixels, graphs, chip, format, parts.imagery)) bytes.push(piece);
    return { name: file, bytes, compress: format === 'GEOTIFF' || format === 'NPY' };
  }
  async function* entries(): AsyncGenerator<ArchiveEntry> {
    yield { name: 'index.json', bytes: indexOf(chips, image, labels), compress: true };
    // Cut row by row, so that neighbours find their source blocks still in the cache.
    const band = ({ window }: Chip): number => Math.floor(window.y / 512);
    const ordered = chips.toSorted((a, b) => band(a) - band(b) || a.window.x - b.window.x);
    let done = 0;
    for await (const entry of inOrder(ordered, pixels.lanes, render)) {
      yield entry;
      work.progress(++done / chips.length);
    }
  }
  const [name, path] = ['chips.zip', `${work.folder}/chips.zip`];
  const size = await parts.storage.write(path, zipOf(entries()), work.signal);
  return { result: { chips: chips.length, skipped: skipped.report(work) }, files: [{ name, path, size }] };
}
