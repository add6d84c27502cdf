import { SwathError } from '../base/errors.js';
import type { Limits } from './limits.js';

/** Node fires a longer timer at once. */
const LONGEST_TIMER_MS = 2 ** 31 - 1;

export function after(milliseconds: number, action: () => void): NodeJS.Timeout {
  return setTimeout(action, Math.min(milliseconds, LONGEST_TIMER_MS));
}

/** Calls `expire` with the error to give, once a request has had its time. */
export function startDeadline(
  { requestSeconds }: Limits,
  expire: (error: SwathError) => void,
): NodeJS.Timeout {
  return after(requestSeconds * 1000, () => {
    const message = `The request ran past the limit "requestSeconds" of ${requestSeconds}. Ask for less, or start a job.`;
    expire(new SwathError('LIMIT_EXCEEDED', message, { limit: 'requestSeconds' }));
  });
}
