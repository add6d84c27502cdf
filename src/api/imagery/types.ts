import { Field, Float, Int, ObjectType } from 'type-graphql';
import type { Description } from '../../raster/description.js';
import { connectionOf } from '../paging.js';
import { JSONScalar } from '../scalars.js';
import type { Image } from '../../raster/graph/image.js';

@ObjectType('Image', {
  description:
    'A lazy, immutable raster. A field that returns an Image adds a node to its graph and reads no pixel.',
})
export class ImageType {}

@ObjectType('CatalogRecord', {
  description: 'One acquisition: its pan, multispectral and SWIR files, with all their tiles and parts.',
})
export class CatalogRecordType {}

@ObjectType({ description: 'A page of images.' })
export class ImageConnection extends connectionOf('Image', () => ImageType)<Image> {}

@ObjectType({ description: "An image's size, in NumPy's order." })
export class Shape {
  @Field(() => Int, { description: 'The number of bands.' })
  bands!: number;

  @Field(() => Int, { description: 'The number of rows.' })
  height!: number;

  @Field(() => Int, { description: 'The number of columns.' })
  width!: number;
}

@ObjectType({ description: 'One band of an image.' })
export class Band {
  @Field(() => Int, { description: 'Its position, from 0.' })
  index!: number;

  @Field(() => String, { description: 'Such as `red` or `nir`; `b0`, `b1` and so on where it is not known.' })
  name!: string;

  @Field(() => Float, {
    nullable: true,
    description: 'Its central wavelength in nanometres, where that is known.',
  })
  wavelength?: number;
}

@ObjectType({ description: 'A parameter of an operator or a template, or a port of a task.' })
export class Parameter {
  @Field(() => String, { description: 'The key to give it under.' })
  name!: string;

  @Field(() => Boolean, { description: 'Whether it must be given.' })
  required!: boolean;

  @Field(() => JSONScalar, { nullable: true, description: 'Its value where it is not given.' })
  default?: unknown;
}

export function shapeOf({ bands, grid }: Description): Shape {
  return { bands: bands.length, height: grid.height, width: grid.width };
}

export function bandsOf({ bands }: Description): Band[] {
  return bands.map(({ name, wavelength }, index) => ({ index, name, wavelength }));
}

/** Arguments without those that were given as null, which GraphQL allows wherever one may be left out. */
export function given<Arguments extends object>(args: Arguments): Arguments {
  return Object.fromEntries(Object.entries(args).filter(([, value]) => value != null)) as Arguments;
}
