import { randomInt } from 'node:crypto';
import {
  Arg,
  Args,
  ArgsType,
  Ctx,
  Field,
  Float,
  ID,
  Int,
  Mutation,
  ObjectType,
  Query,
  Resolver,
} from 'type-graphql';
import type { Classifier } from '../../jobs/classify/classifiers.js';
import type { Job } from '../../jobs/job.js';
import type { Context } from '../context.js';
import { VectorFilter } from '../vector/filter.js';
import { JobType } from './job.js';

const CLASSIFIER_ID = { description: 'The `classifier` in the result of a `trainClassifier` job.' };

@ObjectType('Classifier', { description: 'A random forest that gives polygons a class from their pixels.' })
export class ClassifierType {
  @Field(() => ID, { description: '`testClassifier` and `classifyItems` take it.' })
  id!: string;

  @Field(() => [String], { description: 'The classes that it knows, sorted.' })
  classes!: string[];

  @Field(() => String, { description: 'The feature set that it was trained with.' })
  featureSet!: string;

  @Field(() => [String], { description: 'The numbers that it computes from the pixels of a polygon.' })
  featureNames!: string[];

  @Field(() => [Float], { description: "Each feature's share of the decrease in Gini impurity." })
  featureImportances!: number[];

  @Field(() => Float, {
    nullable: true,
    description: 'Its accuracy on the training items, each judged by the trees that did not see it.',
  })
  outOfBagAccuracy!: number | null;

  @Field(() => [String], { description: 'The bands that an image must have.' })
  bands!: string[];

  @Field(() => Int, { description: 'Training again with it gives the same forest.' })
  seed!: number;
}

@ArgsType()
class ExampleArgs {
  @Field(() => ID, { description: "An `Image.id`, or a catalog record's id." })
  image!: string;

  @Field(() => VectorFilter, {
    description: 'The polygons. Those that must be left out are counted in `skipped`.',
  })
  items!: VectorFilter;
}

@ArgsType()
class TrainingArgs extends ExampleArgs {
  @Field(() => String, {
    defaultValue: 'class_name',
    description: "The attribute that holds each item's class.",
  })
  label!: string;

  @Field(() => String, {
    nullable: true,
    description:
      "`band_statistics`, the default, which suits any sensor; `pool_basic`, for 8-band WorldView; or a plug-in's.",
  })
  features?: string | null;

  @Field(() => Int, { defaultValue: 100, description: 'The size of the forest.' })
  trees!: number;

  @Field(() => Int, {
    nullable: true,
    description: 'The same seed and items give the same forest. Default: a random one.',
  })
  seed?: number | null;
}

@Resolver()
export class ClassifierResolver {
  @Query(() => ClassifierType, { nullable: true, description: 'One of your classifiers.' })
  classifier(
    @Arg('id', () => ID, CLASSIFIER_ID) id: string,
    @Ctx() { jobs, caller }: Context,
  ): Promise<Classifier | null> {
    return jobs.classifiers.find(id, caller);
  }

  @Mutation(() => JobType, {
    description:
      'Trains a random forest on labelled polygons. `result` holds `{classifier: id}`, and `files` their features.',
  })
  trainClassifier(
    @Args(() => TrainingArgs) args: TrainingArgs,
    @Ctx() { jobs, caller }: Context,
  ): Promise<Job> {
    const { image, items: filter, label, features, trees, seed } = args;
    const training = {
      filter,
      label,
      features: features ?? undefined,
      trees,
      seed: seed ?? randomInt(2 ** 31),
    };
    return jobs.start.trainClassifier(image, training, caller);
  }

  @Mutation(() => JobType, {
    description:
      '`result` holds `{classes, confusionMatrix, accuracy, precision, recall}`; rows are the true classes.',
  })
  testClassifier(
    @Arg('classifier', () => ID, CLASSIFIER_ID) classifier: string,
    @Args(() => ExampleArgs) { image, items }: ExampleArgs,
    @Ctx() { jobs, caller }: Context,
  ): Promise<Job> {
    return jobs.start.testClassifier(image, { classifier, filter: items }, caller);
  }

  @Mutation(() => JobType, {
    description: 'Writes a copy of each item, with the attributes class_name and score, to `index`.',
  })
  classifyItems(
    @Arg('classifier', () => ID, CLASSIFIER_ID) classifier: string,
    @Args(() => ExampleArgs) { image, items }: ExampleArgs,
    @Arg('index', () => String, {
      description: 'An index or a name template. An earlier copy there is replaced.',
    })
    index: string,
    @Ctx() { jobs, caller }: Context,
  ): Promise<Job> {
    return jobs.start.classifyItems(image, { classifier, filter: items, index }, caller);
  }

  @Mutation(() => Boolean, {
    description: 'Removes one of your classifiers, which never expire. False if there was none.',
  })
  deleteClassifier(
    @Arg('id', () => ID, CLASSIFIER_ID) id: string,
    @Ctx() { jobs, caller }: Context,
  ): Promise<boolean> {
    return jobs.classifiers.remove(id, caller);
  }
}
