import { Arg, Ctx, Mutation, Resolver } from 'type-graphql';
import type { Job } from '../../jobs/job.js';
import type { Context } from '../context.js';
import { JobType } from './job.js';

@Resolver()
export class IngestResolver {
  @Mutation(() => JobType, {
    description:
      'Reads a vector file into items. They appear all at once, and the same file again adds nothing.',
  })
  ingestVectors(
    @Arg('path', () => String, {
      description:
        'A zipped shapefile, a .shp, GeoJSON, GeoJSON lines, CSV, or a folder of them: served, allowed or uploaded.',
    })
    path: string,
    @Arg('index', () => String, {
      nullable: true,
      description: "An index or a name template. Default: the mapping's, else `vector-` and the file's name.",
    })
    index: string | null | undefined,
    @Arg('mapping', () => String, {
      nullable: true,
      description:
        'The text of a mapping file, in place of one in the ZIP: `vector.crs=EPSG:32633`, `COLUMN=name`.',
    })
    mapping: string | null | undefined,
    @Ctx() { jobs, caller }: Context,
  ): Promise<Job> {
    return jobs.ingests.start({ path, index: index ?? undefined, mapping: mapping ?? undefined }, caller);
  }

  @Mutation(() => Boolean, {
    description:
      'Stores the mapping of last resort for files dropped into a bucket. False if there was none to remove.',
  })
  setIngestMapping(
    @Arg('bucket', () => String, {
      description: 'An S3 bucket that is an `--inbox`, or a folder inside one.',
    })
    bucket: string,
    @Arg('mapping', () => String, {
      nullable: true,
      description: 'The text of a mapping file. Null removes it.',
    })
    mapping: string | null | undefined,
    @Ctx() { jobs }: Context,
  ): Promise<boolean> {
    return jobs.ingests.setMapping(bucket, mapping ?? null);
  }
}
