import type { Geometry } from 'geojson';
import { Arg, Args, ArgsType, Ctx, Field, FieldResolver, Float, ID, Int, Resolver, Root } from 'type-graphql';
import { badInput } from '../../base/errors.js';
import type { Images } from '../../catalog/library.js';
import { orthorectify } from '../../catalog/operators/orthorectify.js';
import type { BBox } from '../../geo/geometry/bounds.js';
import { boxShape, givenCrs, placeArea } from '../../raster/area.js';
import type { Image } from '../../raster/graph/image.js';
import { clip } from '../../raster/operators/clip.js';
import { crop } from '../../raster/operators/crop.js';
import { kernelOf, reproject } from '../../raster/operators/reproject.js';
import type { Resampling } from '../../raster/warp/warp.js';
import type { Context } from '../context.js';
import { BBoxScalar, GeometryScalar } from '../scalars.js';
import { ResamplingEnum } from './enums.js';
import { given, ImageType } from './types.js';

export const FROM_PROJ = {
  nullable: true,
  description: 'The CRS of the coordinates given. Default: EPSG:4326.',
};

@ArgsType()
class AoiArgs {
  @Field(() => BBoxScalar, { nullable: true, description: 'A box to cover.' })
  bbox?: BBox;

  @Field(() => GeometryScalar, { nullable: true, description: 'A geometry to cover, in place of `bbox`.' })
  geometry?: Geometry;

  @Field(() => String, FROM_PROJ)
  fromProj?: string;
}

@ArgsType()
class WindowArgs {
  @Field(() => Int, { description: 'Its first column, from 0.' })
  x!: number;

  @Field(() => Int, { description: 'Its first row, from 0.' })
  y!: number;

  @Field(() => Int, { description: 'The number of columns.' })
  width!: number;

  @Field(() => Int, { description: 'The number of rows.' })
  height!: number;
}

@ArgsType()
class ReprojectArgs {
  @Field(() => String, {
    nullable: true,
    description: '`EPSG:n`, a PROJ string, WKT, or `UTM` for the zone of its centre. Default: its own.',
  })
  proj?: string;

  @Field(() => Float, { nullable: true, description: 'The size of a pixel, in the units of `proj`.' })
  gsd?: number;

  @Field(() => ID, {
    nullable: true,
    description: 'An image whose grid it takes, in place of `proj` and `gsd`.',
  })
  like?: string;

  @Field(() => ResamplingEnum, {
    defaultValue: 'BILINEAR',
    description: 'An image with a palette always takes NEAREST.',
  })
  resampling!: Resampling;
}

export async function areaOfInterest(
  images: Images,
  image: Image,
  { bbox, geometry, fromProj }: AoiArgs,
): Promise<Image> {
  if (!bbox === !geometry) throw badInput('Give "aoi" either "bbox" or "geometry".');
  const crs = givenCrs(image.description, fromProj);
  return images.apply(
    crop,
    placeArea(image.description, geometry ?? boxShape(bbox!, crs), crs).window,
    image,
  );
}

export async function reprojected(
  images: Images,
  image: Image,
  { proj, gsd, like, resampling = 'BILINEAR' }: Partial<ReprojectArgs>,
): Promise<Image> {
  if (like !== undefined && (proj !== undefined || gsd !== undefined))
    throw badInput('"like" gives the whole grid, so leave out "proj" and "gsd".');
  const inputs = like === undefined ? [image] : [image, await images.find(like)];
  const common = { 'Requested GSD': gsd, 'Resampling Kernel': kernelOf(resampling) };
  if (image.description.model)
    return images.apply(orthorectify, { ...common, 'Output Coordinate Reference System': proj }, ...inputs);
  return images.apply(reproject, { ...common, 'Dest SRS Code': proj }, ...inputs);
}

/** The fields that change where an image's pixels are. */
@Resolver(() => ImageType)
export class ImageGeometryResolver {
  @FieldResolver(() => ImageType, {
    description:
      'Crops to the smallest window of whole pixels that covers an area. It never grows the image.',
  })
  aoi(@Root() image: Image, @Args(() => AoiArgs) args: AoiArgs, @Ctx() { imagery }: Context): Promise<Image> {
    return areaOfInterest(imagery.images, image, given(args));
  }

  @FieldResolver(() => ImageType, {
    description: 'Crops, and masks every pixel whose centre lies outside the geometry.',
  })
  clip(
    @Root() image: Image,
    @Ctx() { imagery }: Context,
    @Arg('geometry', () => GeometryScalar, {
      description: 'What to keep. A point or a line keeps the pixels that it touches.',
    })
    geometry: Geometry,
    @Arg('fromProj', () => String, FROM_PROJ) crs?: string,
  ): Promise<Image> {
    return imagery.images.apply(clip, { geometry: JSON.stringify(geometry), crs }, image);
  }

  @FieldResolver(() => ImageType, {
    description: 'Crops to a window in pixels, cut to the image as a NumPy slice is.',
  })
  window(
    @Root() image: Image,
    @Args(() => WindowArgs) args: WindowArgs,
    @Ctx() { imagery }: Context,
  ): Promise<Image> {
    return imagery.images.apply(crop, args, image);
  }

  @FieldResolver(() => ImageType, {
    description:
      'To a projection, a pixel size, or exactly the grid of another image. A raw image is orthorectified.',
  })
  reproject(
    @Root() image: Image,
    @Args(() => ReprojectArgs) args: ReprojectArgs,
    @Ctx() { imagery }: Context,
  ): Promise<Image> {
    return reprojected(imagery.images, image, given(args));
  }
}
