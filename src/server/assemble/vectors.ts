import { Router } from 'express';
import type { VectorContext } from '../../api/vector/index.js';
import type { Core, Part } from '../part.js';

export type VectorPart = Part<VectorContext>;

export function assembleVector(core: Core): Promise<VectorPart> {
  core.log.debug('assembling');
  return Promise.resolve({
    context: () => ({}),
    routes: Router(),
    start: async () => {},
    close: async () => {},
  });
}
