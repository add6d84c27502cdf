import { defineConfig } from 'vitest/config';

// `*.full.test.ts` needs GDAL, PostGIS, Chromium or the real data; the rest needs only Node.
const FULL = 'test/**/*.full.test.ts';

export default defineConfig({
  test: {
    globalSetup: 'test/support/build.ts',
    setupFiles: 'test/support/setup.ts',
    testTimeout: 120_000,
    hookTimeout: 180_000,
    maxWorkers: 2,
    // The built package loads as it does for users. Vite would give it a second copy of graphql.
    server: { deps: { external: [/\/dist\//] } },
    env: {
      AWS_EC2_METADATA_DISABLED: 'true',
      AWS_ACCESS_KEY_ID: 'S3RVER',
      AWS_SECRET_ACCESS_KEY: 'S3RVER',
      AWS_REGION: 'us-east-1',
      // A closed local port, so that a test which forgets its own endpoint reaches nothing.
      AWS_ENDPOINT_URL: 'http://127.0.0.1:9',
      APOLLO_TELEMETRY_DISABLED: 'true',
    },
    projects: [
      { extends: true, test: { name: 'quick', include: ['test/**/*.test.ts'], exclude: [FULL] } },
      { extends: true, test: { name: 'full', include: [FULL] } },
    ],
  },
});
