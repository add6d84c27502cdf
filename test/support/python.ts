import { execFile } from 'node:child_process';
import { promisify } from 'node:util';

/** Runs a peer's program and gives what it printed. */
export async function run(command: string, ...args: (string | number)[]) {
  const env = { ...process.env, GDAL_PAM_ENABLED: 'NO', PROJ_NETWORK: 'OFF' };
  return (await promisify(execFile)(command, args.map(String), { env, maxBuffer: 2 ** 29 })).stdout;
}

/** Runs a script under Debian's Python, which has GDAL, rasterio, NumPy and scikit-learn, and parses the JSON it prints. */
export async function python(script: string, ...args: (string | number)[]) {
  return JSON.parse((await run('/usr/bin/python3', '-c', script, ...args)) || 'null');
}
