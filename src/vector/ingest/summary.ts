import { badSource } from '../../base/errors.js';
import type { Rejection } from './layer.js';

/** The rest are counted. */
export const LISTED_REJECTIONS = 1000;

/** What became of a file's rows. */
export interface IngestSummary {
  written: number;
  /** `layer` is given where the file has several. */
  rejected: (Rejection & { layer?: string })[];
  rejectedCount: number;
  indices: string[];
}

/** Joins the summaries of a file's shares. Throws where it has rows, and none could be read. */
export function conclude(shares: IngestSummary[], name: string, warn: (note: string) => void): IngestSummary {
  const written = shares.reduce((sum, share) => sum + share.written, 0);
  const rejectedCount = shares.reduce((sum, share) => sum + share.rejectedCount, 0);
  const rejected = shares
    .flatMap((share) => share.rejected)
    .sort((a, b) => (a.layer ?? '').localeCompare(b.layer ?? '') || a.row - b.row)
    .slice(0, LISTED_REJECTIONS);
  const [first] = rejected;
  if (first && written === 0)
    throw badSource(`No row of ${name} can be read. Row ${first.row}: ${first.reason}`);
  if (first) warn(`Rows left out: ${rejectedCount}. The first is row ${first.row}: ${first.reason}`);
  else if (written === 0) warn(`${name} has no features.`);
  return {
    written,
    rejected,
    rejectedCount,
    indices: [...new Set(shares.flatMap((share) => share.indices))].sort(),
  };
}
