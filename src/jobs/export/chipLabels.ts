import { boundsOfPaths, type BBox } from '../../geo/geometry/bounds.js';
import { mapPositions, pathsOf } from '../../geo/geometry/parts.js';
import type { Size, Window } from '../../geo/grid.js';
import type { Geometry } from 'geojson';
import { WGS84 } from '../../geo/crs.js';
import { toPixels } from '../../geo/placement.js';
import type { Description } from '../../raster/description.js';
import type { Item } from '../../vector/item.js';

/** An item with its geometry in an image's pixels. */
export interface Label {
  item: Pick<Item, 'id' | 'name' | 'itemType' | 'attributes'>;
  geometry: Geometry;
  box: BBox;
}

const rounded = (value: number): number => Math.round(value * 100) / 100;

/** The labels of an image, found by the chip that they reach into. */
export class ChipLabels {
  readonly all: Label[] = [];
  private readonly cells = new Map<string, Label[]>();
  private toPixels?: ReturnType<typeof toPixels>;

  constructor(
    private readonly image: Description,
    private readonly chip: Size,
  ) {}

  /** False for an item that lies off the image. */
  add({ id, name, itemType, attributes, geometry: place }: Item): boolean {
    const project = (this.toPixels ??= toPixels(this.image, WGS84));
    const geometry = mapPositions(place, ([lon, lat]) => project(lon, lat));
    const box = boundsOfPaths(pathsOf(geometry));
    const { width, height } = this.image.grid;
    if (!(box[2] >= 0 && box[3] >= 0 && box[0] < width && box[1] < height)) return false;
    const label = { item: { id, name, itemType, attributes }, geometry, box };
    this.all.push(label);
    for (const key of this.cellsOver(box)) {
      if (!this.cells.has(key)) this.cells.set(key, []);
      this.cells.get(key)!.push(label);
    }
    return true;
  }

  /** Those whose bounds reach into a window, in its pixels. `box` is cut to the window, and `geometry` is not. */
  within({ x, y, width, height }: Window): object[] {
    const near = new Set(
      [...this.cellsOver([x, y, x + width, y + height])].flatMap((key) => this.cells.get(key) ?? []),
    );
    return [...near]
      .filter(({ box }) => box[2] >= x && box[3] >= y && box[0] < x + width && box[1] < y + height)
      .map(({ item, geometry, box }) => ({
        ...item,
        box: box.map((edge, i) =>
          rounded(Math.min(Math.max(edge - (i % 2 ? y : x), 0), i % 2 ? height : width)),
        ),
        geometry: mapPositions(geometry, ([column, row]) => [rounded(column - x), rounded(row - y)]),
      }));
  }

  private *cellsOver([left, top, right, bottom]: BBox): Generator<string> {
    const { width, height } = this.image.grid;
    // Cells no smaller than this keep an item that covers the image from filling millions.
    const side = Math.max(this.chip.width, this.chip.height, width / 256, height / 256);
    const cell = (value: number, most: number): number =>
      Math.floor(Math.min(Math.max(value, 0), most) / side);
    for (let row = cell(top, height); row <= cell(bottom, height); row++) {
      for (let column = cell(left, width); column <= cell(right, width); column++) yield `${column} ${row}`;
    }
  }
}
