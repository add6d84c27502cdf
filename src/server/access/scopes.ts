import type { Caller, Scope } from '../../base/caller.js';
import { SwathError } from '../../base/errors.js';

/** Each includes those before it. */
export const SCOPES: Scope[] = ['read', 'write', 'admin'];

/** These change what every user shares. */
const ADMIN_MUTATIONS = new Set(['registerImagery', 'removeCatalogRecord', 'setIngestMapping']);

/** The scopes that a token's words grant. Words meant for other services are passed over. */
export function grantedBy(words: string[]): Scope[] {
  return SCOPES.slice(0, SCOPES.findLastIndex((scope) => words.includes(scope)) + 1);
}

export function scopeOfMutation(field: string): Scope {
  return ADMIN_MUTATIONS.has(field) ? 'admin' : 'write';
}

export function requireScope(caller: Caller, scope: Scope, action: string): void {
  if (caller.scopes.includes(scope)) return;
  const held = caller.scopes.join(' ') || 'none';
  throw new SwathError('FORBIDDEN', `${action} needs a token with the scope "${scope}". Yours has: ${held}.`);
}
