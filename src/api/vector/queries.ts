import { Arg, Args, Ctx, ID, Query, Resolver } from 'type-graphql';
import type { Item } from '../../vector/item.js';
import type { Context } from '../context.js';
import { searchItems, VectorItemConnection } from './connection.js';
import { SearchArgs } from './filter.js';
import { VectorItem } from './item.js';

@Resolver()
export class VectorQueryResolver {
  @Query(() => VectorItemConnection, { description: 'Searches the vector items by text, place and date.' })
  vectorItems(
    @Args(() => SearchArgs) args: SearchArgs,
    @Ctx() context: Context,
  ): Promise<VectorItemConnection> {
    return searchItems(args, context);
  }

  @Query(() => VectorItem, {
    nullable: true,
    description: 'One item, in whichever index; null where there is none.',
  })
  vectorItem(
    @Arg('id', () => ID, { description: "The item's id." }) id: string,
    @Ctx() { vectors }: Context,
  ): Promise<Item | null> {
    return vectors.items.load(id);
  }
}
