/** What may be read. Plain data, so that worker threads get the same rules. */
export interface SourceRules {
  /** The served folders. */
  roots: string[];
  /** The `https://`, `http://` and `s3://` prefixes that may be read. */
  allowed: string[];
  /** Folders or `s3://` prefixes that Swath reads on its own account, and callers may not name. */
  internal: string[];
  /** Where `swath://` paths are kept: a folder or an `s3://` prefix. */
  storage: string;
}

export class Sources {
  constructor(readonly rules: SourceRules) {}
}
