import { Arg, Ctx, Field, FieldResolver, Mutation, ObjectType, Query, Resolver, Root } from 'type-graphql';
import type { Job } from '../../jobs/job.js';
import type { Port, Task } from '../../jobs/workflow/task.js';
import type { Context } from '../context.js';
import { Parameter } from '../imagery/types.js';
import { JSONScalar } from '../scalars.js';
import { JobType } from './job.js';

type Described = Parameter & { description?: string };

function asParameter({ name, type, description, required = false, default: value }: Port): Described {
  return { name, required, default: value, description: `A ${type}. ${description}` };
}

@ObjectType('TaskDefinition', { description: 'A type of task that a workflow can run.' })
export class TaskDefinitionType {
  @Field(() => String, { description: "A task's `taskType`." })
  name!: string;

  @Field(() => String, { description: 'What it does.' })
  description!: string;

  @Field(() => [Parameter], {
    name: 'inputs',
    description: "Its input ports. Each takes a `value`, or another task's output as its `source`.",
  })
  inputPorts(@Root() task: Task): Parameter[] {
    return task.inputs.map(asParameter);
  }

  @Field(() => [Parameter], {
    name: 'outputs',
    description: 'Its output ports. With `persist`, one outlives the job.',
  })
  outputPorts(@Root() task: Task): Parameter[] {
    return task.outputs.map((port) => asParameter({ ...port, required: true }));
  }
}

@Resolver(() => Parameter)
export class WorkflowResolver {
  @FieldResolver(() => String, { nullable: true, description: "Of a task's port: its type and its meaning." })
  description(@Root() parameter: Described): string | undefined {
    return parameter.description;
  }

  @Query(() => [TaskDefinitionType], { description: 'The types of task, built in and from plug-ins.' })
  taskDefinitions(@Ctx() { jobs }: Context): Task[] {
    return jobs.tasks;
  }

  @Mutation(() => JobType, {
    description: 'Checks a graph of tasks and runs it. `result` holds `{tasks: {TASK: {PORT: value}}}`.',
  })
  startWorkflow(
    @Arg('definition', () => JSONScalar, {
      description:
        'A GBDX workflow: `{name, tasks: [{name, taskType, timeout, inputs: [{name, value or source}], outputs: [{name, persist, persistLocation}]}]}`.',
    })
    definition: unknown,
    @Ctx() { jobs, caller }: Context,
  ): Promise<Job> {
    return jobs.start.workflow(definition, caller);
  }
}
