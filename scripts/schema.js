// Writes the SDL to schema/, or with --check fails when the one there is stale.
import { readFileSync, writeFileSync } from 'node:fs';
import { lexicographicSortSchema, printSchema } from 'graphql';
import { createSchema } from '../dist/api/schema.js';

const FILE = 'schema/schema.graphql';
const sdl = `${printSchema(lexicographicSortSchema(createSchema()))}\n`;

if (!process.argv.includes('--check')) {
  writeFileSync(FILE, sdl);
} else if (readFileSync(FILE, 'utf8') !== sdl) {
  console.error(`${FILE} is stale. Run: npm run schema`);
  process.exit(1);
}
