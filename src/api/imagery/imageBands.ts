import { Arg, Ctx, Field, FieldResolver, ID, InputType, Resolver, Root } from 'type-graphql';
import { badInput } from '../../base/errors.js';
import { excerpt, isRecord } from '../../base/json.js';
import { bandIndex, type BandRef } from '../../raster/description.js';
import type { Image } from '../../raster/graph/image.js';
import { bandSelect } from '../../raster/operators/bandSelect.js';
import { expression } from '../../raster/operators/expression.js';
import type { Context } from '../context.js';
import { JSONScalar } from '../scalars.js';
import { BandRefScalar } from './enums.js';
import { ImageType } from './types.js';

@InputType({ description: 'Another image for a formula to use.' })
class NamedImage {
  @Field(() => String, { description: 'What the formula calls it, as `before` in `before.nir`.' })
  name!: string;

  @Field(() => ID, { description: "An image's id, or a record's." })
  image!: string;
}

export function parametersIn(value: unknown): Record<string, unknown> {
  if (value == null || isRecord(value)) return value ?? {};
  throw badInput(`"parameters" must be an object of names and values, not ${excerpt(value)}.`);
}

function normalizedDifference(
  { imagery }: Context,
  image: Image,
  name: string,
  a: string,
  b: string,
): Promise<Image> {
  for (const band of [a, b]) bandIndex(image.description, band);
  return imagery.images.apply(
    expression,
    { formulas: [`(${a} - ${b}) / (${a} + ${b})`], bandNames: [name] },
    image,
  );
}

/** The fields that change an image's values. */
@Resolver(() => ImageType)
export class ImageBandsResolver {
  @FieldResolver(() => ImageType, { description: 'Some of its bands. The others are never computed.' })
  select(
    @Root() image: Image,
    @Arg('bands', () => [BandRefScalar], { description: 'In the order wanted.' }) bands: BandRef[],
    @Ctx() { imagery }: Context,
  ): Promise<Image> {
    return imagery.images.apply(
      bandSelect,
      { bandIndices: bands.map((band) => bandIndex(image.description, band)) },
      image,
    );
  }

  @FieldResolver(() => ImageType, {
    description:
      'One float32 band for each formula. A result that is not finite, or that uses a masked pixel, is masked.',
  })
  async expression(
    @Root() image: Image,
    @Ctx() { imagery: { images } }: Context,
    @Arg('formulas', () => [String], {
      description:
        'Such as `where(nir > 0.2, (nir - red) / (nir + red), 0)`. Bands are named, or b0, b1 and so on.',
    })
    formulas: string[],
    @Arg('with', () => [NamedImage], {
      nullable: true,
      description: 'Other images, aligned for you: `b0 - before.b0`.',
    })
    others?: NamedImage[] | null,
  ): Promise<Image> {
    const inputs = await Promise.all((others ?? []).map((other) => images.find(other.image)));
    return images.apply(
      expression,
      { formulas, inputNames: others?.map(({ name }) => name) },
      image,
      ...inputs,
    );
  }

  @FieldResolver(() => ImageType, { description: 'The vegetation index, `(nir - red) / (nir + red)`.' })
  ndvi(@Root() image: Image, @Ctx() context: Context): Promise<Image> {
    return normalizedDifference(context, image, 'ndvi', 'nir', 'red');
  }

  @FieldResolver(() => ImageType, { description: 'The water index, `(green - nir) / (green + nir)`.' })
  ndwi(@Root() image: Image, @Ctx() context: Context): Promise<Image> {
    return normalizedDifference(context, image, 'ndwi', 'green', 'nir');
  }

  @FieldResolver(() => ImageType, {
    description: "Any operator in `Query.operators`, built in or from a plug-in (gbdxtools' map_blocks).",
  })
  apply(
    @Root() image: Image,
    @Ctx() { imagery }: Context,
    @Arg('operator', () => String, { description: 'Its name, such as `Hillshade`.' }) operator: string,
    @Arg('parameters', () => JSONScalar, {
      nullable: true,
      description: 'Its parameters by name, such as `{azimuth: 270}`.',
    })
    parameters?: unknown,
  ): Promise<Image> {
    return imagery.images.applyNamed(operator, parametersIn(parameters), [image]);
  }
}
