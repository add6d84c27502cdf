import type { Caller } from '../base/caller.js';
import type { Image } from '../raster/graph/image.js';
import type { ClassifyParts } from './classify/parts.js';
import { checkPrediction, classify, test, type Prediction } from './classify/predict.js';
import { checkTraining, train, type Training } from './classify/train.js';
import { checkChips, exportChips, type ChipExport } from './export/chips.js';
import { checkExport, exportImage, type ImageExport } from './export/image.js';
import type { Job, Outcome, Work } from './job.js';
import type { Jobs } from './jobs.js';
import { planWorkflow, type Plan } from './workflow/plan.js';
import { runWorkflow, type WorkflowParts } from './workflow/run.js';

type Parts = ClassifyParts & WorkflowParts & { jobs: Jobs };
type Starter<Settings> = (image: string, settings: Settings, caller: Caller) => Promise<Job>;

/** Each checks what it can at once, and then submits a job. */
export interface Starters {
  exportImage: Starter<ImageExport>;
  exportChips: Starter<ChipExport>;
  trainClassifier: Starter<Training>;
  testClassifier: Starter<Prediction>;
  classifyItems: Starter<Required<Prediction>>;
  workflow(definition: unknown, caller: Caller): Promise<Job>;
}

export function defineStarters(parts: Parts): Starters {
  const { jobs, imagery } = parts;

  /** The job stores the image's id, so any replica builds the same image with the caller's rights. */
  function onImage<Settings>(
    name: string,
    check: (settings: Settings, image: Image, caller: Caller, parts: Parts) => unknown,
    run: (settings: Settings, image: Image, work: Work, parts: Parts) => Promise<Outcome>,
  ): Starter<Settings> {
    const kind = jobs.define<{ image: string; settings: Settings }>(name, async ({ image, settings }, work) =>
      run(settings, await imagery.images(work.caller).find(image), work, parts),
    );
    return async (id, settings, caller) => {
      const images = imagery.images(caller);
      const image = await images.find(id);
      await check(settings, image, caller, parts);
      return jobs.submit(kind, { image: await images.publish(image), settings }, caller);
    };
  }

  const workflow = jobs.define<Plan>('startWorkflow', (plan, run) => runWorkflow(plan, run, parts));
  return {
    exportImage: onImage('exportImage', checkExport, exportImage),
    exportChips: onImage('exportChips', checkChips, exportChips),
    trainClassifier: onImage('trainClassifier', checkTraining, train),
    testClassifier: onImage('testClassifier', checkPrediction, test),
    classifyItems: onImage<Required<Prediction>>('classifyItems', checkPrediction, classify),
    workflow: async (definition, caller) =>
      jobs.submit(workflow, await planWorkflow(definition, { ...parts, caller }), caller),
  };
}
