import { Router } from 'express';
import type { ImageryContext } from '../../api/imagery/index.js';
import type { Core, Part } from '../part.js';
import type { VectorPart } from './vectors.js';

export type ImageryPart = Part<ImageryContext>;

export function assembleImagery(core: Core, vectors: VectorPart): Promise<ImageryPart> {
  core.log.debug('assembling');
  return Promise.resolve({
    context: () => ({}),
    routes: Router(),
    start: async () => {},
    close: async () => {},
  });
}
