import type { Geometry } from 'geojson';
import { Args, ArgsType, Ctx, Field, Float, Int, ObjectType, Query, Resolver } from 'type-graphql';
import type { BBox } from '../../geo/geometry/bounds.js';
import type { Context } from '../context.js';
import { BBoxScalar, GeometryScalar, SafeIntScalar } from '../scalars.js';
import { VectorFilter } from './filter.js';

@ObjectType({ description: "A summary of a field's numbers, or of its dates in epoch milliseconds." })
export class Stats {
  @Field(() => SafeIntScalar, { description: 'How many values there are.' })
  count!: number;

  @Field(() => Float, { nullable: true, description: 'The least; null with no values.' })
  min!: number | null;

  @Field(() => Float, { nullable: true, description: 'The greatest; null with no values.' })
  max!: number | null;

  @Field(() => Float, { nullable: true, description: 'The mean; null with no values.' })
  avg!: number | null;

  @Field(() => Float, { description: 'The total; 0 with no values.' })
  sum!: number;
}

@ObjectType({ description: 'The exact result of one aggregation.', simpleResolvers: true })
export class Aggregation {
  @Field(() => String, { description: 'As it was written: `terms:item_type`.' })
  name!: string;

  @Field(() => Float, {
    nullable: true,
    description:
      'Of avg, avg_geo_lat, avg_geo_lon, cardinality, max, min and sum. A date is in epoch milliseconds.',
  })
  value?: number | null;

  @Field(() => [Bucket], {
    nullable: true,
    description: 'Of terms and geohash, by count and then key; of date_hist, by time.',
  })
  buckets?: Bucket[];

  @Field(() => SafeIntScalar, {
    nullable: true,
    description: 'How many items fell in buckets beyond `count`.',
  })
  otherCount?: number;

  @Field(() => Stats, { nullable: true, description: 'Of `stats:field`.' })
  stats?: Stats;

  @Field(() => BBoxScalar, { nullable: true, description: 'Of `geo_bounds`.' })
  bounds?: BBox | null;

  @Field(() => GeometryScalar, {
    nullable: true,
    description: "Of `geo_centroid`: the mean of the items' centroids.",
  })
  centroid?: Geometry | null;
}

@ObjectType({
  description: 'The items that share a term, a geohash or a stretch of time.',
  simpleResolvers: true,
})
export class Bucket {
  @Field(() => String, { description: 'The term, the geohash, or the first instant in UTC.' })
  key!: string;

  @Field(() => SafeIntScalar, { description: 'How many items it holds.' })
  count!: number;

  @Field(() => GeometryScalar, { nullable: true, description: "A geohash's cell." })
  geometry?: Geometry;

  @Field(() => [Aggregation], { description: 'Those after the next `;` in `aggs`, over these items alone.' })
  aggregations!: Aggregation[];
}

@ArgsType()
class AggregationArgs {
  @Field(() => VectorFilter, { nullable: true, description: 'Default: every item.' })
  filter?: VectorFilter | null;

  @Field(() => String, {
    description:
      '`;` nests and `( , )` groups: `geohash:4;date_hist:d;(cardinality:ingest_source,terms:ingest_source)`.',
  })
  aggs!: string;

  @Field(() => Int, {
    defaultValue: 10,
    description: 'The top buckets kept by each terms or geohash aggregation.',
  })
  count!: number;

  @Field(() => String, {
    nullable: true,
    description: 'Where the days of date_hist begin: `Europe/Paris` or `-05:00`. Default: UTC.',
  })
  timeZone?: string | null;
}

@Resolver()
export class AggregationResolver {
  @Query(() => [Aggregation], {
    description:
      'Counts and summarises items: terms, geohash, date_hist, avg, min, max, sum, stats, cardinality, avg_geo_lat, avg_geo_lon, geo_bounds and geo_centroid.',
  })
  aggregations(
    @Args(() => AggregationArgs) args: AggregationArgs,
    @Ctx() { vectors, caller, signal }: Context,
  ): Promise<Aggregation[]> {
    return vectors.store.aggregate(args, caller, signal);
  }
}
