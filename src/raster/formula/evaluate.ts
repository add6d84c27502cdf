import { area } from '../../geo/grid.js';
import type { Block, Mask } from '../block.js';
import { DATA_TYPES, isFloat, roundInto, type DataType } from '../dataType.js';
import type { Raster } from '../raster.js';
import { FUNCTIONS } from './functions.js';
import { stepsOf, substitute, type Term } from './term.js';

/** Pixels at a time: every step's values stay in the processor's cache, and each loop is still long. */
const CHUNK = 1024;
/** Beyond so many steps, the input is computed by itself. */
const LARGEST_FUSION = 256;

function scale(out: Float64Array, a: Float64Array, gain: number, offset: number): void {
  for (let i = 0; i < out.length; i++) out[i] = a[i] * gain + offset;
}

/** Whatever is not finite in `type` becomes NaN. Tells whether there was any. */
function cast(out: Float64Array, a: Float64Array, type: DataType): boolean {
  const single = type === 'FLOAT32';
  let masked = false;
  for (let i = 0; i < out.length; i++) {
    const value = single ? Math.fround(a[i]) : a[i];
    if (value - value === 0) {
      out[i] = value;
    } else {
      out[i] = NaN;
      masked = true;
    }
  }
  if (!isFloat(type)) roundInto(out, type);
  return masked;
}

function load(out: Float64Array, { bands, masks }: Block, band: number, start: number): void {
  out.set(bands[band].subarray(start, start + out.length));
  const mask = masks[band];
  if (mask) for (let i = 0; i < out.length; i++) if (mask[start + i] === 0) out[i] = NaN;
}

/** `terms` end in casts, and `block` holds the bands `used`. */
function evaluate(terms: Term[], steps: Term[], block: Block, used: number[], dataType: DataType): Block {
  const count = area(block);
  const length = Math.min(CHUNK, count);
  const memory = new Float64Array(steps.length * length);
  const registers = new Map(
    steps.map((step, index) => [step, memory.subarray(index * length, (index + 1) * length)]),
  );
  const bands = terms.map(() => new DATA_TYPES[dataType].array(count));
  const masks: Mask[] = terms.map(() => null);
  const holdsNaN = new Set<Term>();

  const program = steps.flatMap((step): ((start: number) => unknown)[] => {
    const out = registers.get(step)!;
    if (step.kind === 'number') return (out.fill(step.value), []);
    if (step.kind === 'band') return [(start) => load(out, block, used.indexOf(step.index), start)];
    const [a, b, c] = step.operands.map((operand) => registers.get(operand)!);
    if (step.kind === 'linear') return [() => scale(out, a, step.gain, step.offset)];
    if (step.kind === 'cast') return [() => cast(out, a, step.type) && holdsNaN.add(step)];
    return [() => FUNCTIONS[step.name].run(out, a, b, c)];
  });

  for (let next = 0; next < count; next += length) {
    // The last chunk steps back to be as long as the others.
    const start = Math.min(next, count - length);
    holdsNaN.clear();
    for (const run of program) run(start);
    terms.forEach((term, index) => {
      const values = registers.get(term)!;
      bands[index].set(values, start);
      if (!holdsNaN.has(term)) return;
      const mask = (masks[index] ??= new Uint8Array(count).fill(1));
      for (let i = 0; i < length; i++) if (Number.isNaN(values[i])) mask[start + i] = 0;
    });
  }
  masks.forEach((mask, index) => {
    const previous = masks[index - 1];
    if (mask && previous && Buffer.compare(mask, previous) === 0) masks[index] = previous;
  });
  return { width: block.width, height: block.height, bands, masks };
}

/** A band for each term. Where `source` is itself computed so, both are done in one pass. */
export function computed(source: Raster, given: Term[], dataType: DataType): Raster {
  const inner =
    source.formulas && stepsOf(source.formulas.terms).length <= LARGEST_FUSION ? source.formulas : undefined;
  const input = inner?.input ?? source;
  const terms = (inner ? substitute(given, inner.terms) : given).map((term): Term => ({
    kind: 'cast',
    type: dataType,
    operands: [term],
  }));
  return {
    grid: source.grid,
    dataType,
    formulas: { input, terms },
    async read(window, bands) {
      const wanted = bands.map((band) => terms[band]);
      const steps = stepsOf(wanted);
      const used = [...new Set(steps.flatMap((step) => (step.kind === 'band' ? [step.index] : [])))];
      const block = used.length > 0 ? await input.read(window, used) : { ...window, bands: [], masks: [] };
      return evaluate(wanted, steps, block, used, dataType);
    },
  };
}
