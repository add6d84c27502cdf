import { Arg, Ctx, Field, ObjectType } from 'type-graphql';
import type { Page } from '../../base/page.js';
import { DOWNLOADS, type DownloadFormat } from '../../vector/formats/download.js';
import type { Item } from '../../vector/item.js';
import { nameListing } from '../../vector/listings.js';
import type { Listing } from '../../vector/store.js';
import type { Context } from '../context.js';
import { enumOf } from '../enumOf.js';
import { checkPageSize, connectionOf, type PageArgs } from '../paging.js';
import { VectorItem } from './item.js';

const VectorFormat = enumOf<DownloadFormat>('VectorFormat', 'The format of a download of items.', {
  GEOJSON: 'One FeatureCollection of the items as `geoJson` gives them.',
  GEOJSON_LINES: 'One Feature on each line.',
  ESRI_JSON: 'An ESRI feature set.',
  CSV: 'A column for each property and attribute, and the geometry as WKT.',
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
