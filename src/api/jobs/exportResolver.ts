import { Arg, Args, ArgsType, Ctx, Field, ID, Int, Mutation, Resolver } from 'type-graphql';
import type { Job } from '../../jobs/job.js';
import type { ImageFormat } from '../../raster/export/formats.js';
import type { Context } from '../context.js';
import { ImageFormatEnum } from '../imagery/enums.js';
import { VectorFilter } from '../vector/filter.js';
import { JobType } from './job.js';

const IMAGE = { description: "An `Image.id`, or a catalog record's id." };

@ArgsType()
class ChipArgs {
  @Field(() => ID, IMAGE)
  image!: string;

  @Field(() => Int, { description: 'The rows of each chip. What overhangs the image is masked.' })
  height!: number;

  @Field(() => Int, { description: 'The columns of each chip.' })
  width!: number;

  @Field(() => VectorFilter, {
    nullable: true,
    description: 'The labels. Each gets a chip centred on it, unless `grid` is true.',
  })
  items?: VectorFilter | null;

  @Field(() => Boolean, {
    nullable: true,
    description: 'Whether the chips tile the image. Default: true without `items`.',
  })
  grid?: boolean | null;

  @Field(() => ImageFormatEnum, { defaultValue: 'GEOTIFF', description: 'The format of each chip.' })
  format!: ImageFormat;
}

@Resolver()
export class ExportResolver {
  @Mutation(() => JobType, {
    description: "Writes an image to a file, which is the job's one `files` entry.",
  })
  exportImage(
    @Arg('image', () => ID, IMAGE) image: string,
    @Arg('format', () => ImageFormatEnum, { defaultValue: 'COG', description: 'The format of the file.' })
    format: ImageFormat,
    @Arg('location', () => String, {
      nullable: true,
      description:
        "A relative file or folder name in Swath's storage, such as `pools/ndvi.tif`. A file there outlives the job.",
    })
    location: string | null | undefined,
    @Ctx() { jobs, caller }: Context,
  ): Promise<Job> {
    return jobs.start.exportImage(image, { format, location: location ?? undefined }, caller);
  }

  @Mutation(() => JobType, {
    description:
      'A chip for each matching item, or a grid of chips, as one ZIP. Its `index.json` has their labels.',
  })
  exportChips(
    @Args(() => ChipArgs) { image, items, grid, ...chip }: ChipArgs,
    @Ctx() { jobs, caller }: Context,
  ): Promise<Job> {
    return jobs.start.exportChips(
      image,
      { ...chip, filter: items ?? undefined, grid: grid ?? !items },
      caller,
    );
  }
}
