import { Router } from 'express';
import type { JobsContext } from '../../api/jobs/index.js';
import type { Core, Part } from '../part.js';
import type { ImageryPart } from './imagery.js';
import type { VectorPart } from './vectors.js';

export type JobsPart = Part<JobsContext>;

export function assembleJobs(core: Core, vectors: VectorPart, imagery: ImageryPart): Promise<JobsPart> {
  core.log.debug('assembling');
  return Promise.resolve({
    context: () => ({}),
    routes: Router(),
    start: async () => {},
    close: async () => {},
  });
}
