import { execFileSync } from 'node:child_process';

/** Tests start the built server and its worker threads, so dist/ must match src/. */
export default function setup() {
  execFileSync(process.execPath, ['scripts/ready.js'], { stdio: 'inherit' });
}
