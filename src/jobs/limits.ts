import type { Limit, LimitValues } from '../base/limit.js';

const GIB = 2 ** 30;

export const JOB_LIMITS = {
  uploadBytes: { default: 4 * GIB, description: 'The size of one upload.' },
  unpackedBytes: { default: 16 * GIB, description: 'The size of all the files in a ZIP, unpacked.' },
  featureBytes: { default: 64 * 2 ** 20, description: 'The size of one feature or row of an ingested file.' },
  inboxQuietSeconds: {
    default: 3,
    description: 'How long a dropped file must stay unchanged to be ingested.',
  },
  runningJobs: { default: 2, description: 'Jobs that one server runs at once; the rest wait.' },
  pendingJobs: { default: 1000, description: 'Jobs that may wait; one more is refused as UNAVAILABLE.' },
  uploadHours: { default: 24, description: 'How long an upload is kept.' },
  jobHours: { default: 7 * 24, description: 'How long a job and its files are kept after it ends.' },
  orderAcquisitions: { default: 100, description: 'Acquisitions in one order.' },
  workflowTasks: { default: 100, description: 'Tasks in one workflow.' },
  chipBytes: { default: 64 * 2 ** 20, description: 'The size of one exported chip, unpacked.' },
  exportedChips: { default: 50_000, description: 'Chips in one archive.' },
  forestTrees: { default: 2000, description: 'Trees in one classifier.' },
  trainingItems: {
    default: 1_000_000,
    description: 'Items that train one classifier, or label one archive.',
  },
} satisfies Record<string, Limit>;

export type JobLimits = LimitValues<typeof JOB_LIMITS>;
