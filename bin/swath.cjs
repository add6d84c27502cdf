#!/usr/bin/env node
// Each running DuckDB statement holds one of libuv's threads, and the usual four would starve file reads.
// Loading an ES module starts that pool, so this file is CommonJS.
process.env.UV_THREADPOOL_SIZE ??= '16';
// Otherwise graphql-js looks for a second copy of itself at every field that it resolves.
process.env.NODE_ENV ??= 'production';
void import('../dist/cli/main.js');
