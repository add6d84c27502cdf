import fc from 'fast-check';
import { afterAll } from 'vitest';
import { removeScratch } from './files.js';
import { stopServers } from './server.js';

fc.configureGlobal({ seed: 20_160_225 });

afterAll(async () => {
  await stopServers();
  removeScratch();
});
