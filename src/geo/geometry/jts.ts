import { createRequire } from 'node:module';

const load = createRequire(import.meta.url);

/** A class of JSTS, such as `algorithm/Orientation`, loaded on first use: most servers never need it. */
export function jts<Class>(path: string): Class {
  return (load(`jsts/org/locationtech/jts/${path}.js`) as { default: Class }).default;
}
