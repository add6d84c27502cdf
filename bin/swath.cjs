#!/usr/bin/env node
if (!process.features.require_module) {
  console.error('swath: This Node cannot require ES modules. Use Node 20 from 20.19, or 22.12 or later.');
  process.exit(1);
}
// Each running DuckDB statement holds one of libuv's threads, and the usual four would starve file reads.
// Loading an ES module starts that pool, so this file is CommonJS.
process.env.UV_THREADPOOL_SIZE ??= '16';
// Otherwise graphql-js looks for a second copy of itself at every field that it resolves.
process.env.NODE_ENV ??= 'production';
// V8 counts pixel buffers against the small heaps of Swath's threads, and would collect each heap ten times a second.
process.getBuiltinModule('node:v8').setFlagsFromString('--heap-growing-percent=300');
void import('../dist/cli/main.js');
