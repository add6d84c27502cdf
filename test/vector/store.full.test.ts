import { postgres } from '../support/postgres.js';
import { storeSuite } from './suite/index.js';

// In a locale that sorts "a" before "B", as most servers' do; Swath's order must not follow it.
storeSuite(async () =>
  (await postgres()).createDatabase("TEMPLATE template0 LOCALE_PROVIDER icu ICU_LOCALE 'en'"),
);
