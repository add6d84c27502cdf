import { Ctx, Field, Float, ID, ObjectType, registerEnumType, Root } from 'type-graphql';
import { JobState, type Job, type JobEvent, type JobFile } from '../../jobs/job.js';
import type { Context } from '../context.js';
import { connectionOf } from '../paging.js';
import { DateTimeScalar, JSONScalar, SafeIntScalar } from '../scalars.js';

registerEnumType(JobState, {
  name: 'JobState',
  description: 'Where a job stands. The last three are end states.',
  valuesConfig: {
    PENDING: { description: 'Stored, and waiting for its turn.' },
    RUNNING: { description: 'Under way; see `progress`.' },
    SUCCEEDED: { description: 'Done; see `result` and `files`.' },
    FAILED: { description: 'Given up; see `error`.' },
    CANCELED: { description: 'Stopped by `cancelJob`.' },
  },
});

@ObjectType('JobEvent', { description: 'Something that happened to a job, or to one of its tasks.' })
export class JobEventType implements JobEvent {
  @Field(() => DateTimeScalar, { description: 'When it happened.' })
  at!: number;

  @Field(() => String, { nullable: true, description: "The workflow's task that it concerns, if any." })
  task?: string;

  @Field(() => String, {
    description:
      'One of submitted, started, warning, paused, restarted, succeeded, failed, timedout, skipped and canceled.',
  })
  event!: string;

  @Field(() => String, { nullable: true, description: 'The details, for a person to read.' })
  note?: string;
}

@ObjectType('JobFile', { description: 'A file that a job made.' })
export class JobFileType implements JobFile {
  @Field(() => String, { description: "Unique in the job. A workflow's begin with `task/port/`." })
  name!: string;

  @Field(() => String, { description: '`fileImage` and `ingestVectors` take it.' })
  path!: string;

  @Field(() => SafeIntScalar, { description: 'In bytes.' })
  size!: number;

  @Field(() => String, { description: 'Where to download it. It answers range requests.' })
  url!: string;
}

@ObjectType('Job', {
  description:
    'Long work: an export, an ingest, a training run or a workflow of tasks. It survives a restart.',
})
export class JobType {
  @Field(() => ID, { description: 'The query and the subscription `job` take it.' })
  id!: string;

  @Field(() => String, {
    description:
      'The mutation that started it, such as `exportImage`. A dropped file makes an `ingestVectors`.',
  })
  kind!: string;

  @Field(() => JobState, { description: 'Where it stands.' })
  state!: JobState;

  @Field(() => Float, { description: 'From 0 to 1.' })
  progress(@Root() job: Job): number {
    return job.report.progress;
  }

  @Field(() => DateTimeScalar, { description: 'When it was submitted.' })
  createdAt!: number;

  @Field(() => DateTimeScalar, { nullable: true, description: 'When it reached an end state.' })
  finishedAt!: number | null;

  @Field(() => [JobEventType], { description: 'Its history, oldest first. Look here for warnings.' })
  events(@Root() job: Job): JobEvent[] {
    return job.report.events;
  }

  @Field(() => String, { nullable: true, description: 'Why it failed, and what to do about it.' })
  error(@Root() job: Job): string | undefined {
    return job.report.error?.message;
  }

  @Field(() => String, { nullable: true, description: 'The code of `error`, such as BAD_SOURCE.' })
  errorCode(@Root() job: Job): string | undefined {
    return job.report.error?.code;
  }

  @Field(() => JSONScalar, {
    nullable: true,
    description: "Set when it succeeds. An ingest's holds `{written, rejected: [{row, reason}], indices}`.",
  })
  result(@Root() job: Job): unknown {
    return job.report.result;
  }

  @Field(() => [JobFileType], { description: 'What it made. Empty until it succeeds.' })
  files(@Root() job: Job, @Ctx() context: Context): JobFileType[] {
    return (job.report.files ?? []).map((file) => {
      const name = file.name.split('/').map(encodeURIComponent).join('/');
      return { ...file, url: context.link(`/files/${job.id}/${name}`) };
    });
  }
}

@ObjectType({ description: 'A page of jobs, newest first.' })
export class JobConnection extends connectionOf('Job', () => JobType)<Job> {}
