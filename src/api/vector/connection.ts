import { Arg, Ctx, Field, ObjectType, registerEnumType } from 'type-graphql';
import type { Page } from '../../base/page.js';
import { DOWNLOADS, type DownloadFormat } from '../../vector/formats/download.js';
import type { Item } from '../../vector/item.js';
import { nameListing } from '../../vector/listings.js';
import type { Listing } from '../../vector/store.js';
import type { Context } from '../context.js';
import { checkPageSize, connectionOf, type PageArgs } from '../paging.js';
import { VectorItem } from './item.js';

const VectorFormat = Object.fromEntries(Object.keys(DOWNLOADS).map((format) => [format, format]));

registerEnumType(VectorFormat, {
  name: 'VectorFormat',
  description: 'The format of a download of items.',
  valuesConfig: {
    GEOJSON: { description: 'One FeatureCollection of the items as `geoJson` gives them.' },
    GEOJSON_LINES: { description: 'One Feature on each line.' },
    ESRI_JSON: { description: 'An ESRI feature set.' },
    CSV: { description: 'A column for each property and attribute, and the geometry as WKT.' },
  },
});

@ObjectType({ description: 'A page of the items that match a filter, and links to them all.' })
export class VectorItemConnection extends connectionOf('VectorItem', () => VectorItem)<Item> {
  constructor(
    page: Page<Item>,
    private readonly listing: Listing,
  ) {
    super(page);
  }

  @Field(() => String, {
    description:
      'Every match, not just this page, as Mapbox Vector Tiles with the layer `items`: an XYZ template.',
  })
  async tileUrl(@Ctx() context: Context): Promise<string> {
    const name = await nameListing({ filter: this.listing.filter }, context.vectors.store.database);
    return context.link(`/vector-tiles/${name}/{z}/{x}/{y}.mvt`);
  }

  @Field(() => String, { description: 'Every match as one streamed download, in the order of `sort`.' })
  async url(
    @Arg('format', () => VectorFormat, { defaultValue: 'GEOJSON', description: 'The format of the file.' })
    format: DownloadFormat,
    @Ctx() context: Context,
  ): Promise<string> {
    const name = await nameListing(this.listing, context.vectors.store.database);
    return context.link(`/vector-items/${name}/${DOWNLOADS[format].file}`);
  }
}

export async function searchItems(args: Listing & PageArgs, context: Context): Promise<VectorItemConnection> {
  const { store } = context.vectors;
  checkPageSize(args.first, store.limits);
  return new VectorItemConnection(await store.page(args, context.caller, context.signal), args);
}
