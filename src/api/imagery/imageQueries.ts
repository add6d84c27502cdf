import { Arg, Args, ArgsType, Ctx, Field, ID, Int, ObjectType, Query, Resolver } from 'type-graphql';
import { badInput, notFound } from '../../base/errors.js';
import { checkLimit } from '../../base/limit.js';
import { basemapRead } from '../../catalog/operators/basemapRead.js';
import { demRead } from '../../catalog/operators/demRead.js';
import { catalogImage } from '../../catalog/operators/products.js';
import { fromRecordItem } from '../../catalog/record.js';
import type { BBox } from '../../geo/geometry/bounds.js';
import type { Image } from '../../raster/graph/image.js';
import { arrayRead } from '../../raster/operators/arrayRead.js';
import { gdalImageRead } from '../../raster/operators/gdalImageRead.js';
import { geospatialMosaic } from '../../raster/operators/mosaic.js';
import type { Method } from '../../raster/operators/mosaicMethods.js';
import { colormapNames } from '../../raster/render/colormaps.js';
import type { Context } from '../context.js';
import { BBoxScalar } from '../scalars.js';
import { VectorFilter } from '../vector/filter.js';
import { MosaicMethodEnum } from './enums.js';
import { areaOfInterest, FROM_PROJ, reprojected } from './imageGeometry.js';
import { tileTemplate } from './links.js';
import { ProductArgs } from './productArgs.js';
import { given, ImageType } from './types.js';

const PATH =
  'A file under a served folder (absolute, or relative to it), an allowed `https://` or `s3://` address, or the path that `POST /uploads` gave.';

@ArgsType()
class ImageArgs extends ProductArgs {
  @Field(() => ID, { description: "A catalog record's id, one of its `parts`, or an earlier `Image.id`." })
  id!: string;

  @Field(() => BBoxScalar, { nullable: true, description: 'Crops it, as `aoi` does.' })
  bbox?: BBox;

  @Field(() => String, FROM_PROJ)
  fromProj?: string;
}

@ArgsType()
class MosaicArgs {
  @Field(() => [ID], { nullable: true, description: 'The ids of images or records, the uppermost first.' })
  images?: string[];

  @Field(() => VectorFilter, {
    nullable: true,
    description:
      'A catalog search, in place of `images`. Records that are only in the archive are passed over.',
  })
  filter?: VectorFilter;

  @Field(() => String, {
    nullable: true,
    description: 'The order of the records that `filter` finds. Default: `item_date:desc`.',
  })
  sort?: string;

  @Field(() => MosaicMethodEnum, { defaultValue: 'FIRST', description: 'What overlaps become.' })
  method!: Method;
}

@ObjectType({ description: 'An XYZ basemap given to --basemap.' })
class Basemap {
  @Field(() => String, { description: '`tmsImage` takes it as `source`.' })
  name!: string;

  @Field(() => String, {
    description:
      'An XYZ template that serves it through Swath, so that its own address and key stay on the server.',
  })
  tileUrl!: string;
}

async function matchingIds(
  { imagery: { images }, caller, signal }: Context,
  { filter, sort = 'item_date:desc' }: MosaicArgs,
): Promise<string[]> {
  const { edges } = await images.catalog.items.page(
    { filter, sort, first: images.limits.graphNodes },
    caller,
    signal,
  );
  const ids = edges
    .map(({ node }) => fromRecordItem(node))
    .flatMap(({ id, ordered }) => (ordered ? [id] : []));
  if (ids.length === 0)
    throw notFound('No catalog record that can be read matches the filter, so there is nothing to mosaic.');
  return ids;
}

/** The ways to get an image. */
@Resolver()
export class ImageQueryResolver {
  @Query(() => ImageType, {
    description:
      'The image of a catalog record, of one of its parts (an IDAHO image), or of an earlier `Image.id`.',
  })
  async image(
    @Args(() => ImageArgs) args: ImageArgs,
    @Ctx() { imagery: { images } }: Context,
  ): Promise<Image> {
    const { id, bbox, fromProj, proj, gsd, ...product } = given(args);
    let image = await images.findGraph(id);
    if (image && Object.keys(product).length > 0)
      throw badInput(
        `"${Object.keys(product)[0]}" is for catalog records, and ${id} is the id of an image that is already made.`,
      );
    if (!image) image = await images.apply(catalogImage, { id, proj, gsd, ...product });
    else if (proj !== undefined || gsd !== undefined) image = await reprojected(images, image, { proj, gsd });
    return bbox ? areaOfInterest(images, image, { bbox, fromProj }) : image;
  }

  @Query(() => ImageType, {
    description: 'One GeoTIFF as it is stored, with no catalog record needed (an S3 image).',
  })
  fileImage(
    @Arg('path', () => String, { description: PATH }) path: string,
    @Ctx() { imagery }: Context,
  ): Promise<Image> {
    return imagery.images.apply(gdalImageRead, { path });
  }

  @Query(() => ImageType, {
    description: "Elevation over an area, mosaicked from the catalog's elevation models.",
  })
  async demImage(
    @Ctx() { imagery: { images } }: Context,
    @Arg('bbox', () => BBoxScalar, { description: 'In EPSG:4326.' }) bbox: BBox,
    @Arg('proj', () => String, { nullable: true, description: 'Default: that of the finest model.' })
    proj?: string | null,
  ): Promise<Image> {
    const image = await images.apply(demRead, { bbox });
    return proj == null ? image : reprojected(images, image, { proj });
  }

  @Query(() => ImageType, { description: 'A configured XYZ basemap as one image. Take an `aoi` of it.' })
  tmsImage(
    @Ctx() { imagery }: Context,
    @Arg('zoom', () => Int, {
      defaultValue: 22,
      description: 'The zoom whose tiles are its pixels, from 0 to 22.',
    })
    zoom: number,
    @Arg('source', () => String, {
      nullable: true,
      description: 'Its name in `basemaps`. Default: the first.',
    })
    source?: string,
  ): Promise<Image> {
    return imagery.images.apply(basemapRead, { source, zoom });
  }

  @Query(() => ImageType, {
    description: 'Pixels made elsewhere, on the grid of another image. NaN is masked.',
  })
  async arrayImage(
    @Arg('path', () => String, {
      description: `A .npy of bands x rows x columns, or of rows x columns. ${PATH}`,
    })
    path: string,
    @Arg('like', () => ID, {
      description: 'The image whose grid it takes. It must have as many rows and columns.',
    })
    like: string,
    @Ctx() { imagery: { images } }: Context,
  ): Promise<Image> {
    return images.apply(arrayRead, { path }, await images.find(like));
  }

  @Query(() => ImageType, {
    description:
      'Several images as one, on the grid of the first, grown to cover them all. Give `images` or a catalog `filter`.',
  })
  async mosaic(@Args(() => MosaicArgs) all: MosaicArgs, @Ctx() context: Context): Promise<Image> {
    const [args, { images }] = [given(all), context.imagery];
    if (!args.images === !args.filter) throw badInput('Give "mosaic" either "images" or "filter".');
    const ids = args.images ?? (await matchingIds(context, args));
    checkLimit(images.limits, 'graphNodes', ids.length + 1, 'nodes in one mosaic', 'Narrow the search.');
    return images.apply(
      geospatialMosaic,
      { method: args.method },
      ...(await Promise.all(ids.map((id) => images.find(id)))),
    );
  }

  @Query(() => [Basemap], { description: 'The basemaps that this server was given.' })
  basemaps(@Ctx() context: Context): Promise<Basemap[]> {
    const { images } = context.imagery;
    return Promise.all(
      Object.keys(images.basemaps).map(async (name) => ({
        name,
        tileUrl: await tileTemplate(context, await images.apply(basemapRead, { source: name }), 'PNG'),
      })),
    );
  }

  @Query(() => [String], {
    description: 'The names that `rgb` takes as `colormap`. `_r` after any reverses it.',
  })
  colormaps(): string[] {
    return colormapNames();
  }
}
