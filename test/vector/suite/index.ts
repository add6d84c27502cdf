import { describe } from 'vitest';
import { access } from './access.js';
import { aggregations } from './aggregations.js';
import { database } from './database.js';
import { fixture } from './fixture.js';
import { paging } from './paging.js';
import { queries } from './queries.js';
import { queryMistakes } from './queryMistakes.js';
import { randomSearches } from './randomSearches.js';
import { space } from './space.js';
import { writing } from './writing.js';

/** Everything that must hold of both stores. */
export function storeSuite(address?: () => Promise<string>) {
  const shared = fixture(address);
  const parts = {
    database,
    writing,
    queries,
    queryMistakes,
    space,
    paging,
    aggregations,
    access,
    randomSearches,
  };
  for (const [name, part] of Object.entries(parts)) describe(name, () => part(shared));
}
