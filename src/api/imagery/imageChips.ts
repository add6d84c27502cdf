import { randomInt } from 'node:crypto';
import type { Geometry } from 'geojson';
import { Arg, Args, ArgsType, Ctx, Field, FieldResolver, Int, Resolver, Root } from 'type-graphql';
import { decodeCursor, encodeCursor } from '../../base/cursor.js';
import { badInput } from '../../base/errors.js';
import { checkLimit } from '../../base/limit.js';
import { area, intersect, whole, type Window } from '../../geo/grid.js';
import { givenCrs } from '../../raster/area.js';
import { checkInside, coverOf, randomWindows, windowAround, type Cover } from '../../raster/chips.js';
import { sourcePixels } from '../../raster/description.js';
import type { Image } from '../../raster/graph/image.js';
import { crop } from '../../raster/operators/crop.js';
import { inOrder } from '../../raster/pool/inOrder.js';
import type { Context } from '../context.js';
import { GeometryScalar } from '../scalars.js';
import type { ImageryContext } from './context.js';
import { FROM_PROJ } from './imageGeometry.js';
import { ImageConnection, ImageType } from './types.js';

const HEIGHT = { description: 'The rows of each chip.' };
const WIDTH = { description: 'The columns of each chip.' };

@ArgsType()
class CoverArgs {
  @Field(() => Int, HEIGHT)
  height!: number;

  @Field(() => Int, WIDTH)
  width!: number;

  @Field(() => Boolean, {
    defaultValue: true,
    description: 'Whether chips that overhang the edge are kept, with the overhang masked.',
  })
  pad!: boolean;

  @Field(() => Int, {
    nullable: true,
    description: "Pixels from one chip to the next, both ways. Default: a chip's size.",
  })
  stride?: number | null;

  @Field(() => Boolean, {
    defaultValue: false,
    description: 'Leaves out chips with no valid pixel. It reads the pixels to find them.',
  })
  skipEmpty!: boolean;

  @Field(() => Int, { defaultValue: 64, description: 'The size of the page, up to the limit `chips`.' })
  first!: number;

  @Field(() => String, { nullable: true, description: 'The `endCursor` of the page before.' })
  after?: string | null;
}

@ArgsType()
class RandomArgs {
  @Field(() => Int, { defaultValue: 64, description: 'How many, up to the limit `chips`.' })
  count!: number;

  @Field(() => Int, { ...HEIGHT, defaultValue: 256 })
  height!: number;

  @Field(() => Int, { ...WIDTH, defaultValue: 256 })
  width!: number;

  @Field(() => Int, {
    nullable: true,
    description: 'The same seed gives the same chips. Default: others each time.',
  })
  seed?: number | null;
}

function checkCount({ images }: ImageryContext, count: number): void {
  if (count < 0) throw badInput(`The number of chips is ${count}, and cannot be negative.`);
  checkLimit(images.limits, 'chips', count, 'chips at once', 'Page through them, or use exportChips.');
}

/** The positions in a cover, from `start`, of the chips that are kept; at most `most` of them. */
async function keptChips(
  imagery: ImageryContext,
  image: Image,
  cover: Cover,
  skipEmpty: boolean,
  start: number,
  most: number,
): Promise<number[]> {
  if (!skipEmpty || !image.description.masked)
    return Array.from({ length: Math.min(most, cover.count - start) }, (_, index) => start + index);
  function* positions(): Generator<number> {
    for (let index = start; index < cover.count; index++) yield index;
  }
  async function test(index: number): Promise<number[]> {
    const window = intersect(cover.at(index), whole(image.description.grid))!;
    // A task costs as much as some thousands of pixels, however few it has.
    imagery.spend('sourcePixels', Math.max(2 ** 14, sourcePixels(image.description, area(window))));
    return (await imagery.pixels.run('hasValidPixel', image, window)) ? [index] : [];
  }
  const kept: number[] = [];
  for await (const found of inOrder(positions(), imagery.pixels.lanes, test))
    if (kept.push(...found) >= most) break;
  return kept;
}

@Resolver(() => ImageType)
export class ImageChipsResolver {
  @FieldResolver(() => ImageType, {
    description: "A chip centred on the geometry's bounds. An error where it does not fit inside the image.",
  })
  windowAt(
    @Root() image: Image,
    @Ctx() { imagery }: Context,
    @Arg('geometry', () => GeometryScalar, { description: 'What to centre on.' }) geometry: Geometry,
    @Arg('height', () => Int, HEIGHT) height: number,
    @Arg('width', () => Int, WIDTH) width: number,
    @Arg('fromProj', () => String, FROM_PROJ) fromProj?: string | null,
  ): Promise<Image> {
    const window = windowAround(image.description, geometry, givenCrs(image.description, fromProj), {
      width,
      height,
    });
    checkInside(window, image.description.grid);
    return imagery.images.apply(crop, window, image);
  }

  @FieldResolver(() => ImageConnection, { description: 'A grid of chips that covers it, row after row.' })
  async windowCover(
    @Root() image: Image,
    @Args(() => CoverArgs) args: CoverArgs,
    @Ctx() { imagery }: Context,
  ): Promise<ImageConnection> {
    const { pad, skipEmpty, first, after } = args;
    checkCount(imagery, first);
    const cover = coverOf(image.description.grid, args, pad, args.stride ?? undefined);
    const start = after
      ? decodeCursor<number>(
          after,
          (index) => Number.isInteger(index) && (index as number) >= 0 && (index as number) < cover.count,
        ) + 1
      : 0;
    const kept = await keptChips(imagery, image, cover, skipEmpty, start, first + 1);
    const edge = async (index: number): Promise<{ cursor: string; node: Image }> => ({
      cursor: encodeCursor(index),
      node: await imagery.images.apply(crop, { ...cover.at(index), pad }, image),
    });
    return new ImageConnection({
      edges: await Promise.all(kept.slice(0, first).map(edge)),
      hasNextPage: kept.length > first,
      hasPreviousPage: start > 0,
      totalCount: async () =>
        skipEmpty && image.description.masked
          ? (await keptChips(imagery, image, cover, true, 0, Infinity)).length
          : cover.count,
    });
  }

  @FieldResolver(() => [ImageType], { description: 'Chips at random places, each wholly inside the image.' })
  randomWindows(
    @Root() image: Image,
    @Args(() => RandomArgs) args: RandomArgs,
    @Ctx() { imagery }: Context,
  ): Promise<Image[]> {
    checkCount(imagery, args.count);
    const windows: Window[] = randomWindows(
      image.description.grid,
      args,
      args.count,
      args.seed ?? randomInt(2 ** 31),
    );
    return Promise.all(windows.map((window) => imagery.images.apply(crop, window, image)));
  }
}
