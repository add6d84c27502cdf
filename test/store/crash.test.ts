import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { expect, test } from 'vitest';
import { seededRandom } from '../../src/base/random.js';
import { scratch } from '../support/files.js';

// Each write adds 20 items of its own, and replaces 20 that all writes share.
test('50 rounds of kill -9 during writes lose no acknowledged write and show no partial one', async () => {
  const [data, random] = [scratch(), seededRandom(9)];
  let acknowledged = 0;

  for (let round = 0; round <= 50; round++) {
    const writer = spawn(process.execPath, [join(import.meta.dirname, 'writeForever.js'), data], {
      stdio: ['ignore', 'pipe', 'inherit'],
    });
    const exit = once(writer, 'exit');
    const lines = [];
    for await (const line of createInterface(writer.stdout)) {
      if (lines.push(JSON.parse(line)) === 2) setTimeout(() => writer.kill('SIGKILL'), random() * 80);
    }
    expect((await exit)[1]).toBe('SIGKILL');

    const [{ counts, last, foundById }] = lines;
    expect([acknowledged, acknowledged + 1]).toContain(last);
    expect(counts).toEqual(
      Object.fromEntries(Array.from({ length: last }, (_, n) => [n + 1, n + 1 === last ? 40 : 20])),
    );
    expect(foundById).toBe(last && 40);
    acknowledged = lines.at(-1);
  }
}, 400_000);
