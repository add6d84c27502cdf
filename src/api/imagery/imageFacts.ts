import type { Geometry } from 'geojson';
import { Arg, Args, Ctx, FieldResolver, Float, ID, Resolver, Root } from 'type-graphql';
import type { CatalogRecord } from '../../catalog/record.js';
import type { BBox } from '../../geo/geometry/bounds.js';
import { pixelSize } from '../../geo/grid.js';
import { footprintOf } from '../../geo/outline.js';
import { TILE_SIZE } from '../../geo/tiles.js';
import { givenCrs, shownBounds } from '../../raster/area.js';
import type { DataType } from '../../raster/dataType.js';
import { byteCount } from '../../raster/description.js';
import type { Image } from '../../raster/graph/image.js';
import { graphOf } from '../../raster/graph/rda.js';
import type { Context } from '../context.js';
import { BBoxScalar, GeometryScalar, JSONScalar, SafeIntScalar } from '../scalars.js';
import { searchItems, VectorItemConnection } from '../vector/connection.js';
import { SearchArgs } from '../vector/filter.js';
import { DataTypeEnum } from './enums.js';
import { Band, bandsOf, CatalogRecordType, ImageType, Shape, shapeOf } from './types.js';
import { SwathError } from '../../base/errors.js';

/** What an image is, from headers alone. */
@Resolver(() => ImageType)
export class ImageFactsResolver {
  @FieldResolver(() => ID, {
    description:
      'The virtual id: equal graphs have equal ids, on every replica and after a restart. It changes when a source file does.',
  })
  id(@Root() image: Image, @Ctx() { imagery }: Context): Promise<string> {
    return imagery.images.publish(image);
  }

  @FieldResolver(() => JSONScalar, {
    description: 'The RDA graph. `graphImage` of it gives this image again.',
  })
  graph(@Root() image: Image): unknown {
    return graphOf(image);
  }

  @FieldResolver(() => CatalogRecordType, {
    nullable: true,
    description: 'The record that it comes from; null for a file, or a mosaic of several.',
  })
  record(@Root() { description }: Image, @Ctx() { imagery }: Context): Promise<CatalogRecord | null> | null {
    return description.record === undefined ? null : imagery.images.findRecord(description.record);
  }

  @FieldResolver(() => JSONScalar, {
    description:
      "Its product's properties, how its file is stored, the methods that made it, and any `warnings`.",
  })
  metadata(@Root() { description }: Image): unknown {
    return description.metadata;
  }

  @FieldResolver(() => Shape, { description: 'Its bands, rows and columns.' })
  shape(@Root() { description }: Image): Shape {
    return shapeOf(description);
  }

  @FieldResolver(() => DataTypeEnum, { description: 'The type of every band.' })
  dataType(@Root() { description }: Image): DataType {
    return description.dataType;
  }

  @FieldResolver(() => [Band], { description: 'Its bands, in order.' })
  bands(@Root() { description }: Image): Band[] {
    return bandsOf(description);
  }

  @FieldResolver(() => String, {
    description: '`EPSG:n` where one fits, else a PROJ string or WKT. Empty where it has no CRS.',
  })
  proj(@Root() { description }: Image): string {
    return description.grid.crs?.name ?? '';
  }

  @FieldResolver(() => [Float], {
    description:
      "GDAL's order: x origin, pixel width, row rotation, y origin, column rotation, pixel height.",
  })
  transform(@Root() { description }: Image): number[] {
    return description.grid.transform;
  }

  @FieldResolver(() => Float, { description: 'The width of a pixel, in the units of its projection.' })
  gsd(@Root() { description }: Image): number {
    return pixelSize(description.grid)[0];
  }

  @FieldResolver(() => BBoxScalar, { description: 'The box that holds it.' })
  bounds(
    @Root() { description }: Image,
    @Arg('proj', () => String, { nullable: true, description: "Default: the image's own projection." })
    proj?: string | null,
  ): BBox {
    return shownBounds(description, proj == null ? description.grid.crs : givenCrs(description, proj));
  }

  @FieldResolver(() => GeometryScalar, { description: 'The outline of its grid, in EPSG:4326.' })
  footprint(@Root() { description }: Image): Geometry {
    givenCrs(description, 'EPSG:4326');
    return footprintOf(description);
  }

  @FieldResolver(() => SafeIntScalar, { description: 'The size of all its values, in bytes.' })
  nbytes(@Root() { description }: Image): number {
    if (Number.isSafeInteger(byteCount(description))) return byteCount(description);
    throw new SwathError(
      'LIMIT_EXCEEDED',
      'The image has over 2^53 bytes, which "nbytes" cannot say. Take an "aoi" of it first.',
    );
  }

  @FieldResolver(() => SafeIntScalar, { description: 'Its size in tiles of 256 x 256 pixels.' })
  ntiles(@Root() { description: { grid } }: Image): number {
    return Math.ceil(grid.width / TILE_SIZE) * Math.ceil(grid.height / TILE_SIZE);
  }

  @FieldResolver(() => VectorItemConnection, { description: 'The items that intersect its footprint.' })
  vectorItems(
    @Root() image: Image,
    @Args(() => SearchArgs) args: SearchArgs,
    @Ctx() context: Context,
  ): Promise<VectorItemConnection> {
    return searchItems({ ...args, filter: { ...args.filter, intersecting: this.footprint(image) } }, context);
  }
}
