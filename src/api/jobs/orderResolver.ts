import { Arg, Args, Ctx, ID, Mutation, Query, Resolver, Root, Subscription } from 'type-graphql';
import { notFound } from '../../base/errors.js';
import { mapPage } from '../../base/page.js';
import { ORDER_KIND, orderOf, type Order } from '../../jobs/order/orders.js';
import type { Context } from '../context.js';
import { checkPageSize, PageArgs } from '../paging.js';
import { follow } from './follow.js';
import { OrderConnection, OrderType } from './order.js';

const ORDER_ID = { description: "The order's id." };

@Resolver()
export class OrderResolver {
  @Query(() => OrderType, {
    nullable: true,
    description: 'One of your orders. It expires as a job does; what it delivered stays.',
  })
  order(@Arg('id', () => ID, ORDER_ID) id: string, @Ctx() { jobs }: Context): Promise<Order | null> {
    return jobs.orderLoader.load(id);
  }

  @Query(() => OrderConnection, { description: 'Your orders, newest first.' })
  async orders(
    @Args(() => PageArgs) { first, after }: PageArgs,
    @Ctx() { jobs, caller }: Context,
  ): Promise<OrderConnection> {
    checkPageSize(first, jobs.limits);
    return new OrderConnection(
      mapPage(await jobs.jobs.page({ kind: ORDER_KIND }, first, after, caller), orderOf),
    );
  }

  @Mutation(() => OrderType, {
    description: 'Copies records from the archive and makes them readable. Ordering one again is free.',
  })
  orderImagery(
    @Arg('ids', () => [ID], { description: "Catalog records' ids." }) ids: string[],
    @Ctx() { jobs, caller }: Context,
  ): Promise<Order> {
    return jobs.orders.place(ids, caller);
  }

  @Subscription(() => OrderType, {
    name: 'order',
    description: 'The present state at once, then each change, until the end state.',
    async subscribe({ args: { id }, context }: { args: { id: string }; context: Context }) {
      if (await context.jobs.orderLoader.load(id)) return follow(id, context, orderOf);
      throw notFound(`There is no order "${id}". The query "orders" lists yours.`);
    },
  })
  orderChanges(@Arg('id', () => ID, ORDER_ID) _id: string, @Root() order: Order): Order {
    return order;
  }
}
