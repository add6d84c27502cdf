import { Arg, Ctx, ID, Mutation, Resolver } from 'type-graphql';
import type { Item } from '../../vector/item.js';
import { writeFeatures } from '../../vector/write.js';
import type { Context } from '../context.js';
import { JSONScalar, SafeIntScalar } from '../scalars.js';
import { VectorFilter } from './filter.js';
import { VectorItem } from './item.js';

@Resolver()
export class VectorMutationResolver {
  @Mutation(() => [VectorItem], {
    description: 'Writes GeoJSON features, all or none. A feature with an id replaces the item with that id.',
  })
  writeVectorItems(
    @Arg('index', () => String, { description: 'A name, or a template such as `survey-{item_date:yyyyMM}`.' })
    index: string,
    @Arg('features', () => JSONScalar, {
      description: 'A list of Features, a FeatureCollection or one Feature, in longitude and latitude.',
    })
    features: unknown,
    @Ctx() { vectors, caller, signal }: Context,
  ): Promise<Item[]> {
    return writeFeatures(vectors.store, index, features, caller, signal);
  }

  @Mutation(() => SafeIntScalar, {
    description:
      'Deletes items and gives their number. It needs `ids` or a condition; given both, both must hold.',
  })
  deleteVectorItems(
    @Arg('ids', () => [ID], { nullable: true, description: 'Ids that name no item are passed over.' })
    ids: string[] | null | undefined,
    @Arg('filter', () => VectorFilter, {
      nullable: true,
      description: 'To drop an index, give just its name.',
    })
    filter: VectorFilter | null | undefined,
    @Ctx() { vectors, caller }: Context,
  ): Promise<number> {
    return vectors.store.delete({ ids, filter }, caller);
  }
}
