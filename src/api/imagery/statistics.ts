import { Arg, Field, Float, Int, ObjectType } from 'type-graphql';
import { badInput } from '../../base/errors.js';
import type { Image } from '../../raster/graph/image.js';
import type { Population } from '../../raster/statistics/population.js';
import { SafeIntScalar } from '../scalars.js';
import { Band, bandsOf } from './types.js';
import type { Summary } from '../../raster/statistics/values.js';

const MOST_PERCENTILES = 1000;
const MOST_BINS = 65_536;

@ObjectType({
  description: "Equal bins from a band's least value to its greatest, as NumPy's histogram makes them.",
})
class Histogram {
  @Field(() => [Float], {
    description: 'One more than there are bins. Only the last bin holds its upper edge.',
  })
  edges!: number[];

  @Field(() => [SafeIntScalar], { description: 'The pixels in each bin.' })
  counts!: number[];
}

@ObjectType({ description: "Of one band's valid pixels. Where it has none, all but `count` is null." })
export class BandStatistics {
  @Field(() => Band, { description: 'The band described.' })
  readonly band: Band;

  @Field(() => SafeIntScalar, { description: 'The number of valid pixels.' })
  readonly count: number;

  @Field(() => Float, { nullable: true, description: 'The least value.' })
  readonly min?: number;

  @Field(() => Float, { nullable: true, description: 'The greatest value.' })
  readonly max?: number;

  @Field(() => Float, { nullable: true, description: 'The arithmetic mean.' })
  readonly mean?: number;

  @Field(() => Float, { nullable: true, description: 'The standard deviation of the population.' })
  readonly stdDev?: number;

  constructor(
    band: Band,
    { count, min, max, mean, squares }: Summary,
    private readonly population: Population,
    private readonly onPass: () => void,
  ) {
    this.band = band;
    this.count = count;
    if (count > 0)
      [this.min, this.max, this.mean, this.stdDev] = [min, max, mean, Math.sqrt(squares / count)];
  }

  @Field(() => [Float], { nullable: 'items', description: "Exact, and interpolated as NumPy's are." })
  async percentiles(
    @Arg('at', () => [Float], { description: 'Each from 0 to 100.' }) at: number[],
  ): Promise<(number | null)[]> {
    if (at.length > MOST_PERCENTILES || at.some((percent) => percent < 0 || percent > 100))
      throw badInput(`"at" takes up to ${MOST_PERCENTILES} percentiles, each from 0 to 100.`);
    if (this.count === 0) return at.map(() => null);
    this.onPass();
    return this.population.percentiles(this.band.index, at);
  }

  @Field(() => Histogram, { nullable: true, description: 'How the values are spread.' })
  async histogram(
    @Arg('bins', () => Int, { defaultValue: 10, description: 'The number of bins.' }) bins: number,
  ): Promise<Histogram | null> {
    if (bins < 1 || bins > MOST_BINS)
      throw badInput(`"bins" is ${bins}, and must be from 1 to ${MOST_BINS}.`);
    if (this.count === 0) return null;
    this.onPass();
    return this.population.histogram(this.band.index, bins);
  }
}

/** `onPass` is called before each further pass over the pixels, and may refuse it. */
export async function statisticsOf(
  image: Image,
  population: Population,
  onPass = (): void => {},
): Promise<BandStatistics[]> {
  const bands = bandsOf(image.description);
  return (await population.summaries()).map(
    (summary, index) => new BandStatistics(bands[index], summary, population, onPass),
  );
}
