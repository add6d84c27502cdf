import type { Geometry } from 'geojson';
import { Field, FieldResolver, ID, ObjectType, Resolver, Root } from 'type-graphql';
import { toEsriFeature } from '../../vector/formats/esriJson.js';
import { toFeature } from '../../vector/formats/geoJson.js';
import { EVERYONE, type Attributes, type Item } from '../../vector/item.js';
import { DateTimeScalar, GeometryScalar, JSONScalar } from '../scalars.js';

@ObjectType({ description: 'Who may see an item when authentication is on. `_ALL_` names everyone.' })
export class Access {
  @Field(() => [String], { description: "Matched with a token's `sub`." })
  users!: string[];

  @Field(() => [String], { description: "Matched with a token's `groups`." })
  groups!: string[];
}

/** Resolvers give an `Item` for it. */
@ObjectType({ description: "A feature with GBDX's standard properties.", simpleResolvers: true })
export class VectorItem {
  @Field(() => ID, { description: 'Unique across all indices.' })
  id!: string;

  @Field(() => String, { description: 'The index that holds it, such as `vector-roads`.' })
  index!: string;

  @Field(() => GeometryScalar, { description: 'In EPSG:4326.' })
  geometry!: Geometry;

  @Field(() => String, { nullable: true, description: 'A short title, searched word by word.' })
  name!: string | null;

  @Field(() => String, { nullable: true, description: 'Free text, searched word by word.' })
  text!: string | null;

  @Field(() => [String], { description: 'What it is, such as `Road`: `item_type` in a query.' })
  itemType!: string[];

  @Field(() => DateTimeScalar, {
    description: 'When it was observed or made; by default, when it was written.',
  })
  itemDate!: string;

  @Field(() => DateTimeScalar, { description: 'When it was written.' })
  ingestDate!: string;

  @Field(() => String, { description: "How it came here: by default `api`, or the ingested file's name." })
  ingestSource!: string;

  @Field(() => String, { nullable: true, description: 'Where the data was first made.' })
  source!: string | null;

  @Field(() => String, { nullable: true, description: 'The format that it came in, as its writer named it.' })
  format!: string | null;

  @Field(() => String, { description: 'The projection that it had before it was stored.' })
  originalCrs!: string;

  @Field(() => JSONScalar, { description: 'Its other properties: `attributes.NAME` in a query.' })
  attributes!: Attributes;

  @Field(() => JSONScalar, { description: 'Notes on its ingest: `ingest_attributes.NAME` in a query.' })
  ingestAttributes!: Attributes;
}

@Resolver(() => VectorItem)
export class VectorItemResolver {
  @FieldResolver(() => String, { description: 'The GeoJSON type of its geometry: `geom_type` in a query.' })
  geomType(@Root() item: Item): string {
    return item.geometry.type;
  }

  @FieldResolver(() => Access, { description: 'Who may see, replace and delete it.' })
  access(@Root() item: Item): Access {
    return item.access ?? { users: [EVERYONE], groups: [EVERYONE] };
  }

  @FieldResolver(() => JSONScalar, {
    description: 'The item as a GBDX GeoJSON Feature, which `writeVectorItems` takes back unchanged.',
  })
  geoJson(@Root() item: Item): object {
    return toFeature(item);
  }

  @FieldResolver(() => JSONScalar, { description: 'The item as an ESRI JSON feature, with flat attributes.' })
  esriJson(@Root() item: Item): object {
    return toEsriFeature(item);
  }
}
