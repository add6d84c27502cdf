import { Arg, Ctx, FieldResolver, ID, Int, Resolver, Root } from 'type-graphql';
import { fromRecordItem, type CatalogRecord } from '../../catalog/record.js';
import type { Image } from '../../raster/graph/image.js';
import { clip } from '../../raster/operators/clip.js';
import { placeZone } from '../../raster/statistics/gather.js';
import type { Item } from '../../vector/item.js';
import type { Context } from '../context.js';
import { BandStatistics, statisticsOf } from '../imagery/statistics.js';
import { CatalogRecordType, ImageType } from '../imagery/types.js';
import { checkPageSize } from '../paging.js';
import { VectorItem } from './item.js';

const IMAGE = { description: 'An `Image.id`, or the id of a catalog record.' };

/** Where an item meets imagery. Each field is batched over all the items of a request. */
@Resolver(() => VectorItem)
export class VectorImageryResolver {
  @FieldResolver(() => ImageType, {
    nullable: true,
    description: 'The image clipped to this item; null where they do not meet.',
  })
  async clip(
    @Root() { geometry }: Item,
    @Arg('image', () => ID, IMAGE) id: string,
    @Ctx() { imagery }: Context,
  ): Promise<Image | null> {
    const image = await imagery.images.find(id);
    if (!placeZone(image.description, geometry).window) return null;
    return imagery.images.apply(clip, { geometry: JSON.stringify(geometry) }, image);
  }

  @FieldResolver(() => [BandStatistics], {
    description:
      'Zonal statistics, for each band: of the pixels whose centres lie in this item, or where there are none, of those that it touches.',
  })
  async statistics(
    @Root() { geometry }: Item,
    @Arg('image', () => ID, IMAGE) id: string,
    @Ctx() { imagery }: Context,
  ): Promise<BandStatistics[]> {
    const image = await imagery.images.find(id);
    return statisticsOf(image, imagery.zone(image, geometry));
  }

  @FieldResolver(() => [CatalogRecordType], {
    description: 'The catalog records that intersect this item, newest first.',
  })
  async records(
    @Root() { geometry }: Item,
    @Arg('first', () => Int, { defaultValue: 10, description: 'The most that are given.' }) first: number,
    @Ctx() { vectors }: Context,
  ): Promise<CatalogRecord[]> {
    checkPageSize(first, vectors.store.limits);
    return (await vectors.records(geometry, first)).map((record) => fromRecordItem(record));
  }
}
