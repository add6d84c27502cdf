import { ClassifierResolver } from './classifierResolver.js';
import { ExportResolver } from './exportResolver.js';
import { IngestResolver } from './ingestResolver.js';
import { JobResolver } from './jobResolver.js';
import { OrderResolver } from './orderResolver.js';
import { WorkflowResolver } from './workflowResolver.js';

export type { JobsContext } from './context.js';

export const jobsResolvers = [
  JobResolver,
  IngestResolver,
  OrderResolver,
  WorkflowResolver,
  ExportResolver,
  ClassifierResolver,
] as const;
