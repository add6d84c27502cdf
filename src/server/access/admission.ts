import { LRUCache } from 'lru-cache';
import { SwathError } from '../../base/errors.js';
import type { Limits } from '../limits.js';

type Kind = 'openRequests' | 'openSubscriptions';

/** Refuses work at the door, so that neither one caller nor a crowd can grow a queue. */
export class Admission {
  readonly open: Record<Kind, number> = { openRequests: 0, openSubscriptions: 0 };
  /** A token bucket for each caller, which holds one minute's requests. */
  private readonly buckets = new LRUCache<string, { left: number; at: number }>({ max: 20_000 });

  constructor(private readonly limits: Limits) {}

  /** Throws, or gives the function to call once when the work ends. */
  enter(who: string, kind: Kind = 'openRequests'): () => void {
    this.spend(who);
    if (this.open[kind] >= this.limits[kind]) {
      const message = `The server is busy: it has reached its limit "${kind}" of ${this.limits[kind]}. Try again shortly.`;
      throw new SwathError('UNAVAILABLE', message, { limit: kind });
    }
    this.open[kind]++;
    return () => void this.open[kind]--;
  }

  private spend(who: string): void {
    const most = this.limits.requestsPerMinute;
    const now = performance.now();
    let bucket = this.buckets.get(who);
    if (!bucket) this.buckets.set(who, (bucket = { left: most, at: now }));
    bucket.left = Math.min(most, bucket.left + ((now - bucket.at) / 60_000) * most);
    bucket.at = now;
    if (bucket.left >= 1) return void bucket.left--;

    const retryAfter = Math.min(60, Math.ceil(((1 - bucket.left) / most) * 60));
    const message = `Too many requests: the limit "requestsPerMinute" is ${most}. Try again in ${retryAfter} s.`;
    throw new SwathError('LIMIT_EXCEEDED', message, { limit: 'requestsPerMinute', retryAfter });
  }
}
