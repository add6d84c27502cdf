import type { Geometry } from 'geojson';
import { ArgsType, Field, Float, InputType } from 'type-graphql';
import type { BBox } from '../../geo/geometry/bounds.js';
import type { Filter } from '../../vector/filter.js';
import type { SpatialRelation } from '../../vector/spatial.js';
import { enumOf } from '../enumOf.js';
import { PageArgs } from '../paging.js';
import { BBoxScalar, DateMathScalar, GeometryScalar } from '../scalars.js';

const SpatialRelationEnum = enumOf<SpatialRelation>(
  'SpatialRelation',
  'How an item stands to a shape, exactly, on the plane of longitude and latitude.',
  {
    INTERSECTS: 'They share a point; touching counts.',
    CONTAINS: 'The item covers the whole shape.',
    WITHIN: 'The shape covers the whole item.',
    DISJOINT: 'They share no point.',
  },
);

@InputType({ description: "A circle on the globe. An item's nearest point must lie in it." })
export class Near {
  @Field(() => Float, { description: 'The longitude of the centre, in degrees.' })
  lon!: number;

  @Field(() => Float, { description: 'The latitude of the centre, in degrees.' })
  lat!: number;

  @Field(() => Float, { description: 'The radius.' })
  meters!: number;
}

@InputType({ description: 'Which items or catalog records are meant. Every part that is given must hold.' })
export class VectorFilter implements Filter {
  @Field(() => String, {
    nullable: true,
    description: 'Names or wildcards, separated by commas. `vector-` is put in front where it is missing.',
  })
  index?: string | null;

  @Field(() => String, {
    nullable: true,
    description: 'Elasticsearch query-string syntax: `item_type:Road AND item_date:[now-1w TO now]`.',
  })
  query?: string | null;

  @Field(() => BBoxScalar, { nullable: true, description: '[west, south, east, north], in degrees.' })
  bbox?: BBox | null;

  @Field(() => GeometryScalar, { nullable: true, description: 'Any shape, in longitude and latitude.' })
  geometry?: Geometry | null;

  @Field(() => SpatialRelationEnum, {
    defaultValue: 'INTERSECTS',
    description: 'How an item must relate to `bbox` or `geometry`.',
  })
  relation?: SpatialRelation;

  @Field(() => Near, { nullable: true, description: 'Within a distance of a point.' })
  near?: Near | null;

  @Field(() => DateMathScalar, { nullable: true, description: 'The earliest item_date, inclusive.' })
  startDate?: string | null;

  @Field(() => DateMathScalar, {
    nullable: true,
    description: 'The latest item_date, inclusive. A date with no time takes in its whole day.',
  })
  endDate?: string | null;
}

@ArgsType()
export class SearchArgs extends PageArgs {
  @Field(() => VectorFilter, { nullable: true, description: 'Default: everything.' })
  filter?: VectorFilter | null;

  @Field(() => String, {
    nullable: true,
    description:
      'As in `ingest_source:asc,attributes.name:desc`. Missing values come last, and ties go by id.',
  })
  sort?: string | null;
}
