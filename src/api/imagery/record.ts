import type { Geometry } from 'geojson';
import { Args, Ctx, FieldResolver, Float, ID, Resolver, Root } from 'type-graphql';
import { catalogImage } from '../../catalog/operators/products.js';
import type { CatalogRecord } from '../../catalog/record.js';
import { acompAvailable } from '../../catalog/recordImage.js';
import { stacItem } from '../../catalog/stac.js';
import type { Image } from '../../raster/graph/image.js';
import type { Context } from '../context.js';
import { DateTimeScalar, GeometryScalar, JSONScalar } from '../scalars.js';
import { browseLink, downloadLink } from './links.js';
import { ProductArgs } from './productArgs.js';
import { CatalogRecordType, given, ImageType } from './types.js';

@Resolver(() => CatalogRecordType)
export class CatalogRecordResolver {
  @FieldResolver(() => ID, {
    description:
      "The vendor's id where the product has one (catalog id, product id); else one made from the file's name.",
  })
  id(@Root() record: CatalogRecord): string {
    return record.id;
  }

  @FieldResolver(() => [String], {
    description: 'Such as `WV02`, `Landsat8` or `DEM`. A search calls them `item_type`.',
  })
  types(@Root() { product }: CatalogRecord): string[] {
    return product.types;
  }

  @FieldResolver(() => String, {
    nullable: true,
    description: "The platform, under GBDX's name, such as `WORLDVIEW02`.",
  })
  sensor(@Root() { product }: CatalogRecord): string | undefined {
    return product.sensor;
  }

  @FieldResolver(() => DateTimeScalar, {
    nullable: true,
    description: 'When it was taken. A search calls it `item_date`, which is 1970-01-01 where this is null.',
  })
  acquiredAt(@Root() { product }: CatalogRecord): string | undefined {
    return product.acquiredAt;
  }

  @FieldResolver(() => Float, { nullable: true, description: 'In per cent, as the vendor gives it.' })
  cloudCover(@Root() { product }: CatalogRecord): unknown {
    return product.properties.cloudCover;
  }

  @FieldResolver(() => GeometryScalar, { description: 'The outline of its files, in EPSG:4326.' })
  footprint(@Root() record: CatalogRecord): Geometry {
    return record.footprint;
  }

  @FieldResolver(() => JSONScalar, {
    description: "Under GBDX's names, such as `offNadirAngle`. A search calls them `attributes.*`.",
  })
  properties(@Root() { product }: CatalogRecord): unknown {
    return product.properties;
  }

  @FieldResolver(() => [ID], {
    description: 'The ids of the files that make it up; `Query.image` takes each.',
  })
  parts(@Root() { product }: CatalogRecord): string[] {
    return product.parts.map(({ id }) => id);
  }

  @FieldResolver(() => [String], {
    description: 'What its delivery should have and lacks, such as a band or a metadata file.',
  })
  missing(@Root() { product }: CatalogRecord): string[] {
    return product.missing;
  }

  @FieldResolver(() => Boolean, { description: 'False while it is only in the archive.' })
  isOrdered(@Root() record: CatalogRecord): boolean {
    return record.ordered;
  }

  @FieldResolver(() => Boolean, { description: 'Whether its image can be had with `correction: ACOMP`.' })
  acompAvailable(@Root() { product }: CatalogRecord): boolean {
    return acompAvailable(product);
  }

  @FieldResolver(() => ImageType, { nullable: true, description: 'Its image; null until it is ordered.' })
  image(
    @Root() { id, ordered }: CatalogRecord,
    @Args(() => ProductArgs) args: ProductArgs,
    @Ctx() { imagery }: Context,
  ): Promise<Image> | null {
    return ordered ? imagery.images.apply(catalogImage, { id, ...given(args) }) : null;
  }

  @FieldResolver(() => String, {
    nullable: true,
    description: "A PNG thumbnail of up to 512 pixels: the vendor's where there is one, else rendered.",
  })
  browseUrl(@Root() { id }: CatalogRecord, @Ctx() context: Context): string {
    return browseLink(context, id);
  }

  @FieldResolver(() => JSONScalar, {
    description: 'The record as a STAC 1.0 item, whose assets are its thumbnail and its image.',
  })
  stacItem(@Root() record: CatalogRecord, @Ctx() context: Context): unknown {
    return stacItem(record, {
      image: downloadLink(context, record.id, 'GEOTIFF'),
      browse: browseLink(context, record.id),
    });
  }
}
