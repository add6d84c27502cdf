import type { Work } from './job.js';

const LISTED_IDS = 100;

const REASONS = {
  offImage: 'lie off the image, or on masked pixels alone',
  unlabelled: 'have no label',
};

export type Reason = keyof typeof REASONS;

/** The items that a job had to leave out: how many for each reason, and the first of their ids. */
export class Skipped {
  readonly counts: Record<Reason, number> = { offImage: 0, unlabelled: 0 };
  private readonly items: { id: string; reason: Reason }[] = [];

  add(id: string, reason: Reason): void {
    this.counts[reason]++;
    if (this.items.length < LISTED_IDS) this.items.push({ id, reason });
  }

  /** As in "3 that have no label"; empty where there are none. */
  toString(): string {
    const reasons = (Object.keys(REASONS) as Reason[]).filter((reason) => this.counts[reason] > 0);
    return reasons.map((reason) => `${this.counts[reason]} that ${REASONS[reason]}`).join(', and ');
  }

  /** Warns of them, and gives them as part of a result. */
  report(work: Work): object {
    if (this.items.length > 0) work.event('warning', `Items were left out: ${this.toString()}.`);
    return { ...this.counts, items: this.items };
  }
}
