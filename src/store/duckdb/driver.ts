import { createRequire } from 'node:module';
import type * as Driver from '@duckdb/node-api';

// To import it, Node would parse its 180 CommonJS files twice, the first time for the names that they export.
export const { blobValue, BOOLEAN, DOUBLE, DuckDBInstance, DuckDBScalarFunction, VARCHAR } = createRequire(
  import.meta.url,
)('@duckdb/node-api') as typeof Driver;
