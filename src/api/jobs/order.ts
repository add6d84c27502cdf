import { Ctx, Field, Float, ID, ObjectType, registerEnumType, Root } from 'type-graphql';
import type { CatalogRecord } from '../../catalog/record.js';
import { OrderState, type Acquisition, type Order } from '../../jobs/order/orders.js';
import type { Context } from '../context.js';
import { CatalogRecordType } from '../imagery/types.js';
import { connectionOf } from '../paging.js';
import { DateTimeScalar } from '../scalars.js';

registerEnumType(OrderState, {
  name: 'OrderState',
  description: 'Where an order, or one acquisition of it, stands.',
  valuesConfig: {
    SUBMITTED: { description: 'Waiting for its turn.' },
    ORDERING: { description: 'Being copied from the archive and verified.' },
    DELIVERED: { description: 'Ready to read. An order ends so if any of its acquisitions does.' },
    FAILED: { description: "Given up; see each acquisition's `error`." },
  },
});

@ObjectType({ description: 'One record of an order.' })
export class OrderedAcquisition {
  @Field(() => ID, { description: 'As it was ordered.' })
  acquisitionId!: string;

  @Field(() => OrderState, { description: 'Where it stands.' })
  state!: OrderState;

  @Field(() => String, {
    nullable: true,
    description: 'The path of the delivery: the `data` of an `AOP_Strip_Processor`.',
  })
  location?: string;

  @Field(() => String, { nullable: true, description: 'Why it failed.' })
  error?: string;

  @Field(() => CatalogRecordType, {
    nullable: true,
    description: 'Its record; null where the id finds none.',
  })
  record(@Root() { acquisitionId }: Acquisition, @Ctx() { imagery }: Context): Promise<CatalogRecord | null> {
    return imagery.images.findRecord(acquisitionId);
  }
}

@ObjectType('Order', {
  description: 'A request to bring acquisitions from the archive, so that they can be read.',
})
export class OrderType {
  @Field(() => ID, { description: "Also its job's id, which `cancelJob` takes." })
  id!: string;

  @Field(() => OrderState, { description: 'Where it stands.' })
  state!: OrderState;

  @Field(() => Float, { description: 'From 0 to 1.' })
  progress!: number;

  @Field(() => DateTimeScalar, { description: 'When it was placed.' })
  createdAt!: number;

  @Field(() => [OrderedAcquisition], {
    description: 'One for each distinct id. Each succeeds or fails alone.',
  })
  acquisitions!: Acquisition[];
}

@ObjectType({ description: 'A page of orders, newest first.' })
export class OrderConnection extends connectionOf('Order', () => OrderType)<Order> {}
