import { badSource } from '../base/errors.js';
import { fileName } from '../blob/blob.js';
import { parseCrs } from '../geo/crs.js';
import type { Grid } from '../geo/grid.js';
import type { Builder } from '../raster/graph/builder.js';
import type { Image } from '../raster/graph/image.js';
import { fileRead } from '../raster/operators/fileRead.js';
import { label } from '../raster/operators/label.js';
import { geospatialMosaic } from '../raster/operators/mosaic.js';
import type { Part, Product } from '../sensors/product.js';

/** For a tile whose file does not say where it is, or that is placed by RPCs, which count in the whole part's pixels. */
function placeOf(
  { grid }: Image['description'],
  { extent, rpc }: Part,
  { x, y }: Part['tiles'][number],
): Pick<Grid, 'transform' | 'crs'> | undefined {
  if (grid.crs) return undefined;
  if (!extent) return rpc || x > 0 || y > 0 ? { crs: null, transform: [x, 1, 0, y, 0, 1] } : undefined;
  const [minX, minY, maxX, maxY] = extent.bounds;
  return {
    crs: parseCrs(extent.crs),
    transform: [minX, (maxX - minX) / grid.width, 0, maxY, 0, (minY - maxY) / grid.height],
  };
}

/** One part's values as they are stored, with its tiles joined, its bands named and its fill masked. */
export async function storedPart(graphs: Builder, product: Product, part: Part): Promise<Image> {
  const tiles = await Promise.all(
    part.tiles.map(async (tile) => {
      const file = await graphs.apply(fileRead, { location: tile.location });
      const { length } = file.description.bands;
      if (part.bands && part.bands.length !== length) {
        throw badSource(
          `${fileName(tile.location)} has ${length} bands, and its metadata describes ${part.bands.length}. Copy the delivery again.`,
        );
      }
      const { id, sensor, acquiredAt, properties, missing } = product;
      const metadata = {
        ...properties,
        sensor,
        acquiredAt,
        ...(part.bands && { correction: 'DN' }),
        ...(missing.length > 0 && { missing }),
      };
      const changes = {
        record: id,
        metadata,
        ...(part.bands && { bands: part.bands }),
        ...(part.rpc && { model: part.rpc }),
      };
      return graphs.apply(
        label,
        { changes, place: placeOf(file.description, part, tile), zeroIsFill: part.zeroIsFill },
        file,
      );
    }),
  );
  return tiles.length === 1 ? tiles[0] : graphs.apply(geospatialMosaic, {}, ...tiles);
}
