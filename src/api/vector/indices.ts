import { Ctx, Field, ObjectType, Query, Resolver } from 'type-graphql';
import type { BBox } from '../../geo/geometry/bounds.js';
import type { Context } from '../context.js';
import { BBoxScalar, SafeIntScalar } from '../scalars.js';

@ObjectType({ description: 'Something that a query, a sort or an aggregation can name.' })
export class VectorField {
  @Field(() => String, { description: 'As a query writes it: `item_type`, `attributes.height`.' })
  name!: string;

  @Field(() => String, {
    description:
      '`text` (searched by word), `keyword` (whole), `number` or `date`. An attribute is listed once for each type that it has.',
  })
  type!: string;
}

@ObjectType({ description: 'A named group of items. It exists for as long as it holds one.' })
export class VectorIndex {
  @Field(() => String, { description: 'With its `vector-` prefix.' })
  name!: string;

  @Field(() => SafeIntScalar, { description: 'How many items it holds.' })
  count!: number;

  @Field(() => BBoxScalar, { nullable: true, description: 'Around all its items, in degrees.' })
  bounds!: BBox | null;

  @Field(() => [VectorField], { description: 'The standard fields, then the attributes of its items.' })
  fields!: VectorField[];
}

@Resolver()
export class VectorIndexResolver {
  @Query(() => [VectorIndex], {
    description: 'The indices by name, described by the items that you may see.',
  })
  vectorIndices(@Ctx() { vectors, caller, signal }: Context): Promise<VectorIndex[]> {
    return vectors.store.indices({}, caller, signal);
  }
}
