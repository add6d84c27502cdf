import {
  Arg,
  Args,
  ArgsType,
  Ctx,
  Field,
  FieldResolver,
  Float,
  ID,
  Int,
  ObjectType,
  Resolver,
  Root,
} from 'type-graphql';
import { badInput } from '../../base/errors.js';
import { defaultReference } from '../../catalog/matchReference.js';
import { checkTile, type TileAddress } from '../../geo/tiles.js';
import { bandIndex, type BandRef } from '../../raster/description.js';
import { FORMATS, type ImageFormat } from '../../raster/export/formats.js';
import { checkOneTask, checkWritable } from '../../raster/export/writeImage.js';
import type { Image } from '../../raster/graph/image.js';
import { display, type DisplayOptions } from '../../raster/operators/display.js';
import { resize } from '../../raster/operators/resize.js';
import { inColour } from '../../raster/render/inColour.js';
import { tileCost, tileJson } from '../../raster/render/mapTiles.js';
import { parsePlotOptions } from '../../raster/render/plot.js';
import type { Context } from '../context.js';
import { JSONScalar } from '../scalars.js';
import { BandRefScalar, HistogramModeEnum, ImageFormatEnum } from './enums.js';
import { downloadLink, tiled, tileTemplate } from './links.js';
import { given, ImageType } from './types.js';

const TILE_FORMAT = {
  defaultValue: 'PNG',
  description:
    'PNG, JPEG and WEBP show it as `rgb` does, unless it has 8 bits already. GEOTIFF and NPY hold its values.',
};

@ArgsType()
class RgbArgs {
  @Field(() => [BandRefScalar], {
    nullable: true,
    description: 'Three bands for red, green and blue, or one for grey or a colormap.',
  })
  bands?: BandRef[];

  @Field(() => HistogramModeEnum, { nullable: true, description: 'Applied before `stretch` and `gamma`.' })
  histogram?: DisplayOptions['histogram'];

  @Field(() => ID, {
    nullable: true,
    description: "The image to match under MATCH. Default: the basemap, else the record's browse image.",
  })
  reference?: string;

  @Field(() => [Float], {
    nullable: true,
    description: 'Two percentiles of the whole image, so that tiles agree with each other.',
  })
  stretch?: number[];

  @Field(() => [Float], { nullable: true, description: 'Two pixel values, in place of `stretch`.' })
  range?: number[];

  @Field(() => Float, { nullable: true, description: 'Above 1 brightens the midtones. Default: 1.' })
  gamma?: number;

  @Field(() => String, {
    nullable: true,
    description: "One of matplotlib's, such as `viridis` or `RdYlGn`; `_r` reverses it.",
  })
  colormap?: string;
}

@ArgsType()
class TileArgs implements TileAddress {
  @Field(() => Int, { description: 'The zoom.' })
  z!: number;

  @Field(() => Int, { description: 'The column, from the west.' })
  x!: number;

  @Field(() => Int, { description: 'The row, from the north.' })
  y!: number;

  @Field(() => ImageFormatEnum, TILE_FORMAT)
  format!: ImageFormat;
}

@ArgsType()
class PlotArgs {
  @Field(() => String, { nullable: true, description: 'Set above the image.' })
  title?: string;

  @Field(() => Int, { nullable: true, description: 'In pixels, from 100 to 4,096. Default: 720.' })
  width?: number;

  @Field(() => Int, { nullable: true, description: 'In pixels, from 100 to 4,096. Default: 720.' })
  height?: number;

  @Field(() => Int, { nullable: true, description: 'Of the title, in pixels. Default: 22.' })
  fontSize?: number;
}

@ObjectType({ description: 'One map tile of 256 x 256 pixels.' })
class Tile {
  @Field(() => String, { description: 'Such as `image/png`.' })
  mediaType!: string;

  @Field(() => String, { description: "The file's bytes." })
  base64!: string;
}

/** The fields that show an image, or link to it. */
@Resolver(() => ImageType)
export class ImageDisplayResolver {
  @FieldResolver(() => ImageType, {
    description:
      'Three bands of 8-bit colour for display. With no arguments: natural colour, or grey for one band, stretched 2 to 98 %.',
  })
  async rgb(
    @Root() image: Image,
    @Args(() => RgbArgs) args: RgbArgs,
    @Ctx() { imagery: { images } }: Context,
  ): Promise<Image> {
    const { reference, bands, ...options } = given(args);
    const parameters = { ...options, bands: bands?.map((band) => bandIndex(image.description, band)) };
    if (options.histogram !== 'MATCH' && reference !== undefined)
      throw badInput('"reference" is the image to match, so it needs "histogram: MATCH".');
    if (options.histogram !== 'MATCH') return images.apply(display, parameters, image);
    const model = await (reference === undefined ? defaultReference(images, image) : images.find(reference));
    return images.apply(display, parameters, image, await inColour(images, model));
  }

  @FieldResolver(() => Tile, {
    nullable: true,
    description: "A web-mercator tile; null outside the image's bounds.",
  })
  async tile(
    @Root() image: Image,
    @Args(() => TileArgs) args: TileArgs,
    @Ctx() { imagery }: Context,
  ): Promise<Tile | null> {
    checkTile(args);
    const source = await tiled(imagery.images, image, args.format);
    const cost = tileCost(source.description, args);
    if (cost === 0) return null;
    checkOneTask(imagery.images.limits, cost);
    imagery.spend('sourcePixels', cost);
    const bytes = await imagery.pixels.run('tile', source, { ...args });
    return { mediaType: FORMATS[args.format].mediaType, base64: Buffer.from(bytes).toString('base64') };
  }

  @FieldResolver(() => String, { description: 'An XYZ template with {z}, {x} and {y}, for any web map.' })
  tileUrl(
    @Root() image: Image,
    @Arg('format', () => ImageFormatEnum, TILE_FORMAT) format: ImageFormat,
    @Ctx() context: Context,
  ): Promise<string> {
    return tileTemplate(context, image, format);
  }

  @FieldResolver(() => JSONScalar, {
    description: 'TileJSON for its PNG tiles, with its bounds and its own zoom.',
  })
  async tileJson(@Root() image: Image, @Ctx() context: Context): Promise<unknown> {
    return tileJson(image.description, await tileTemplate(context, image, 'PNG'));
  }

  @FieldResolver(() => String, {
    description:
      'Where to download it. GEOTIFF answers range requests by computing only the tiles asked for.',
  })
  async url(
    @Root() image: Image,
    @Ctx() context: Context,
    @Arg('format', () => ImageFormatEnum, { defaultValue: 'GEOTIFF', description: 'The format of the file.' })
    format: ImageFormat,
    @Arg('maxSize', () => Int, {
      nullable: true,
      description: 'Reduces it to at most so many pixels on its longer side.',
    })
    maxSize?: number | null,
  ): Promise<string> {
    const { images } = context.imagery;
    const sized = maxSize == null ? image : await images.apply(resize, { maxSize }, image);
    checkWritable(sized, format, images.limits);
    return downloadLink(context, await images.publish(sized), format);
  }

  @FieldResolver(() => String, { description: 'A PNG figure, with a colour bar where a colormap is used.' })
  async plotUrl(
    @Root() image: Image,
    @Args(() => PlotArgs) args: PlotArgs,
    @Ctx() context: Context,
  ): Promise<string> {
    parsePlotOptions(given(args));
    return context.link(`/plots/${await context.imagery.images.publish(image)}/plot.png`, { ...given(args) });
  }

  @FieldResolver(() => String, { description: 'A map page that shows this image.' })
  async viewerUrl(@Root() image: Image, @Ctx() context: Context): Promise<string> {
    return context.link('/', { image: await context.imagery.images.publish(image) });
  }
}
