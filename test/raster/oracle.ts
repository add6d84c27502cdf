import { readFileSync } from 'node:fs';
import { python } from '../support/python.js';

const PRELUDE = readFileSync(new URL('oracle.py', import.meta.url), 'utf8');

/** Runs an indented Python script after oracle.py, and gives what it passes to `answer`. */
export function gdal(script: string, given: unknown = null) {
  const indent = /^\n( *)/.exec(script)?.[1] ?? '';
  return python(`${PRELUDE}\n${script.replaceAll(`\n${indent}`, '\n')}`, JSON.stringify(given));
}
