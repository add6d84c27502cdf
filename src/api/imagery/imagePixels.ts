import { Arg, Ctx, Field, FieldResolver, Float, Int, ObjectType, Resolver, Root } from 'type-graphql';
import { badInput } from '../../base/errors.js';
import { area } from '../../geo/grid.js';
import { toPixels } from '../../geo/placement.js';
import { givenCrs } from '../../raster/area.js';
import type { Block } from '../../raster/block.js';
import { bytesOf, type DataType } from '../../raster/dataType.js';
import { sourcePixels } from '../../raster/description.js';
import { filled } from '../../raster/export/tileBytes.js';
import type { Image } from '../../raster/graph/image.js';
import { readImage, valuesAt, type PointValues } from '../../raster/inline.js';
import { imagePopulation } from '../../raster/statistics/population.js';
import type { Context } from '../context.js';
import type { ImageryContext } from './context.js';
import { DataTypeEnum } from './enums.js';
import { FROM_PROJ } from './imageGeometry.js';
import { BandStatistics, statisticsOf } from './statistics.js';
import { ImageType, Shape, shapeOf } from './types.js';

/** What one point is charged as: its block is read whole, though its neighbours share it. */
const PIXELS_PER_POINT = 64 * 64;

@ObjectType({ description: "An image's values." })
class Pixels {
  private reading?: Promise<Block>;

  constructor(
    private readonly image: Image,
    private readonly imagery: ImageryContext,
  ) {}

  @Field(() => Shape, { description: 'Their bands, rows and columns.' })
  get shape(): Shape {
    return shapeOf(this.image.description);
  }

  @Field(() => DataTypeEnum, { description: 'The type of each value in `base64`.' })
  get dataType(): DataType {
    return this.image.description.dataType;
  }

  @Field(() => String, {
    description: 'Little-endian, band after band, row after row. Masked pixels are NaN, nodata or 0.',
  })
  async base64(): Promise<string> {
    const { bands, masks } = await this.read();
    return Buffer.concat(
      bands.map((samples, band) => bytesOf(filled(samples, masks[band], this.image.description))),
    ).toString('base64');
  }

  @Field(() => [[[Float]]], { nullable: 'items', description: '[band][row][column]; null where masked.' })
  async values(): Promise<(number | null)[][][]> {
    const { bands, masks, width, height } = await this.read();
    return bands.map((samples, band) =>
      Array.from({ length: height }, (_, row) =>
        Array.from(samples.subarray(row * width, (row + 1) * width), (value, column) =>
          masks[band]?.[row * width + column] === 0 ? null : value,
        ),
      ),
    );
  }

  private read(): Promise<Block> {
    return (this.reading ??= readImage(this.imagery.pixels, this.image));
  }
}

/** The fields that read pixels. They share the request's budget. */
@Resolver(() => ImageType)
export class ImagePixelsResolver {
  @FieldResolver(() => Pixels, {
    description: 'The pixels, inline. For more than the limit `inlinePixels`, use `url`.',
  })
  pixels(@Root() image: Image, @Ctx() { imagery }: Context): Pixels {
    const { grid, bands } = image.description;
    imagery.spend('inlinePixels', area(grid) * bands.length);
    imagery.spend('sourcePixels', sourcePixels(image.description, area(grid)));
    return new Pixels(image, imagery);
  }

  @FieldResolver(() => [[Float]], {
    nullable: 'items',
    description: 'For each point, one value a band; null where it is masked or outside.',
  })
  valuesAt(
    @Root() image: Image,
    @Ctx() { imagery }: Context,
    @Arg('points', () => [[Float]], { description: 'Each is [x, y], with the longitude first.' })
    points: number[][],
    @Arg('fromProj', () => String, FROM_PROJ) fromProj?: string | null,
  ): Promise<PointValues[]> {
    const odd = points.findIndex((point) => point.length !== 2);
    if (odd >= 0) throw badInput(`Point ${odd + 1} has ${points[odd].length} numbers. A point is [x, y].`);
    imagery.spend('inlinePixels', points.length * image.description.bands.length);
    imagery.spend('sourcePixels', points.length * PIXELS_PER_POINT);
    const locate = toPixels(image.description, givenCrs(image.description, fromProj));
    return valuesAt(
      imagery.pixels,
      image,
      points.map(([x, y]) => locate(x, y)),
    );
  }

  @FieldResolver(() => [BandStatistics], {
    description: 'For each band, over its valid pixels: exact, unless `maxSize` allows a coarser level.',
  })
  async statistics(
    @Root() image: Image,
    @Ctx() { imagery }: Context,
    @Arg('maxSize', () => Int, {
      nullable: true,
      description: 'Allows a level with as few as this many pixels on its longer side.',
    })
    maxSize?: number | null,
  ): Promise<BandStatistics[]> {
    if (maxSize != null && maxSize < 1) throw badInput(`"maxSize" is ${maxSize}, and must be at least 1.`);
    const { grid } = image.description;
    const scale = Math.max(1, Math.max(grid.width, grid.height) / (maxSize ?? Infinity));
    const cost = sourcePixels(image.description, area(grid), area(grid) / scale ** 2);
    imagery.spend('sourcePixels', cost);
    return statisticsOf(image, await imagePopulation(imagery.pixels, image, scale), () =>
      imagery.spend('sourcePixels', cost),
    );
  }
}
