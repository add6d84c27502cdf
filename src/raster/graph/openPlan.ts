import { cacheKeys, useEntries } from '../pool/sharedCache.js';
import type { Layer, Raster } from '../raster.js';
import type { Plan } from './image.js';
import type { Operator, Primitive, Runtime, Step } from './operator.js';

const MOST_LEVELS = 64;

/** Kept in this thread, and in the shared cache so that only one thread computes it. */
function memory(id: string, { cache }: Runtime): Step['remember'] {
  let held: Promise<unknown> | undefined;
  async function share(compute: () => Promise<unknown>): Promise<unknown> {
    let json = '';
    await useEntries(
      cache,
      [{ key: cacheKeys(id)(0) }],
      (_entry, bytes) => (json = Buffer.from(bytes).toString()),
      async ([entry], keep) => keep(entry, Buffer.from(JSON.stringify(await compute()))),
    );
    return JSON.parse(json);
  }
  return <T>(compute: () => Promise<T>) =>
    (held ??= share(compute).catch((error: unknown) => {
      held = undefined;
      throw error;
    })) as Promise<T>;
}

/** Each node is opened when it is first read, so a tile of a mosaic opens only the scenes that it touches. */
export function openPlan(root: Plan, operators: ReadonlyMap<string, Operator>, runtime: Runtime): Layer {
  const layers = new Map<string, Layer>();

  function layerOf(plan: Plan): Layer {
    if (!layers.has(plan.id)) layers.set(plan.id, lazyLayer(plan));
    return layers.get(plan.id)!;
  }

  function lazyLayer({ id, operator, description, state, inputs }: Plan): Layer {
    let opened: ReturnType<Primitive['open']> | undefined;
    const open = (): NonNullable<typeof opened> =>
      (opened ??= (operators.get(operator) as Primitive).open(state, {
        ...runtime,
        description,
        inputs: inputs.map(layerOf),
        remember: memory(id, runtime),
      }));
    const levels = new Map<number, Raster>();
    return {
      description,
      at(wanted) {
        const scale = Math.max(1, Number(wanted.toPrecision(3)));
        if (levels.size > MOST_LEVELS) levels.clear();
        if (!levels.has(scale)) levels.set(scale, open().at(scale));
        return levels.get(scale)!;
      },
      get on() {
        return open().on;
      },
      // A crop or a warp of a colour-mapped image keeps its legend.
      get legend() {
        return description.colormap === undefined ? undefined : (open().legend ?? layerOf(inputs[0]).legend);
      },
    };
  }

  return layerOf(root);
}
