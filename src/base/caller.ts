export type Scope = 'read' | 'write' | 'admin';

/** Who is asking. Plain data, so that a job or a signed URL can carry it. */
export interface Caller {
  /** The token's `sub`; null when authentication is off, and then nothing is hidden. */
  id: string | null;
  groups: string[];
  scopes: Scope[];
}

/** The caller when authentication is off, and Swath itself. */
export const UNRESTRICTED: Caller = { id: null, groups: [], scopes: ['read', 'write', 'admin'] };
