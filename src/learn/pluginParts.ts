import { basename } from 'node:path';
import { z } from 'zod';
import { badInput } from '../base/errors.js';
import type { LoadedPlugin } from '../raster/plugins.js';

export function functionOf<Signature>(): z.ZodType<Signature> {
  return z.custom<Signature>((value) => typeof value === 'function', 'Expected a function');
}

/** What the plug-ins list under `key`, checked, each with its plug-in's file. None may take a name that is in use. */
export function pluginParts<Part extends { name: string }>(
  plugins: LoadedPlugin[],
  key: string,
  schema: z.ZodType<Part>,
  builtIn: { name: string }[],
): (Part & { file: string })[] {
  const names = new Set(builtIn.map(({ name }) => name));
  return plugins.flatMap(({ file, exported }) => {
    const refuse = (why: string): Error => badInput(`The plug-in ${basename(file)} cannot be used: ${why}.`);
    const { data, error } = z.array(schema).default([]).safeParse(exported[key]);
    if (error) throw refuse(`at ${[key, ...error.issues[0].path].join('.')}: ${error.issues[0].message}`);
    for (const { name } of data) {
      if (names.has(name)) throw refuse(`the name "${name}" is taken`);
      names.add(name);
    }
    return data.map((part) => ({ ...part, file }));
  });
}
