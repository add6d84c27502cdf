import { Arg, Args, Ctx, ID, Mutation, Query, Resolver, Root, Subscription } from 'type-graphql';
import { JobState, type Job } from '../../jobs/job.js';
import type { Context } from '../context.js';
import { checkPageSize, PageArgs } from '../paging.js';
import { follow } from './follow.js';
import { JobConnection, JobType } from './job.js';

const JOB_ID = { description: "The job's id." };

@Resolver()
export class JobResolver {
  @Query(() => JobType, { nullable: true, description: 'One of your jobs; null once it has expired.' })
  job(@Arg('id', () => ID, JOB_ID) id: string, @Ctx() { jobs }: Context): Promise<Job | null> {
    return jobs.jobLoader.load(id);
  }

  @Query(() => JobConnection, { description: 'Your jobs, newest first.' })
  async jobs(
    @Arg('state', () => JobState, { nullable: true, description: 'Only those in this state.' })
    state: JobState | null | undefined,
    @Arg('kind', () => String, { nullable: true, description: 'Only those of this `kind`.' })
    kind: string | null | undefined,
    @Args(() => PageArgs) { first, after }: PageArgs,
    @Ctx() { jobs, caller }: Context,
  ): Promise<JobConnection> {
    checkPageSize(first, jobs.limits);
    return new JobConnection(await jobs.jobs.page({ state, kind }, first, after, caller));
  }

  @Mutation(() => JobType, {
    description: 'Stops a job and removes its files. A job that has already ended is left as it is.',
  })
  cancelJob(@Arg('id', () => ID, JOB_ID) id: string, @Ctx() { jobs, caller }: Context): Promise<Job> {
    return jobs.jobs.cancel(id, caller);
  }

  @Subscription(() => JobType, {
    name: 'job',
    description: 'The present state at once, then each change, until the end state.',
    async subscribe({ args, context }: { args: { id: string }; context: Context }) {
      await context.jobs.jobs.get(args.id, context.caller);
      return follow(args.id, context, (job) => job);
    },
  })
  jobChanges(@Arg('id', () => ID, JOB_ID) _id: string, @Root() job: Job): Job {
    return job;
  }
}
