import { area } from '../../geo/grid.js';
import type { Block, Mask } from '../block.js';
import { DATA_TYPES, type DataType, type Samples } from '../dataType.js';
import type { Raster } from '../raster.js';
import { ARITHMETIC, FUNCTIONS } from './functions.js';
import { stepsOf, substitute, type Term } from './term.js';
import { kernelType, withKernels, type Kernels, type Scratch } from '../wasm.js';

/** Pixels at a time: every step's values stay in the processor's cache, and each loop is still long. */
const CHUNK = 1024;
/** Beyond so many steps, the input is computed by itself. */
const LARGEST_FUSION = 256;

/** One step of a formula, for the chunk of pixels from `start`. */
type Instruction = (start: number) => unknown;

/** The pixels of one window, as they go through a formula. Each step has a register, which holds one chunk of doubles. */
interface Machine {
  kernels: Kernels;
  scratch: Scratch;
  length: number;
  registers: Map<Term, number>;
  /** The casts whose chunk has a masked pixel. */
  masking: Set<Term>;
}

interface Input {
  samples: Samples;
  mask: Mask;
  dataType: DataType;
  /** Of a copy of the samples. */
  address: number;
}

function doubles({ scratch, registers, length }: Machine, term: Term): Float64Array {
  return scratch.view('FLOAT64', registers.get(term)!, length) as Float64Array;
}

function loader(machine: Machine, step: Term, { samples, mask, dataType, address }: Input): Instruction {
  const { kernels, registers, length } = machine;
  const [out, register, type] = [doubles(machine, step), registers.get(step)!, kernelType(dataType)];
  return (start) => {
    if (type === undefined) out.set(samples.subarray(start, start + length));
    else kernels.toDoubles(type, register, address + start * samples.BYTES_PER_ELEMENT, length);
    if (mask) for (let i = 0; i < length; i++) if (mask[start + i] === 0) out[i] = NaN;
  };
}

function instruction(machine: Machine, step: Extract<Term, { operands: Term[] }>): Instruction {
  const { kernels, registers, length, masking } = machine;
  const [out, a, b] = [step, ...step.operands].map((term) => registers.get(term)!);
  if (step.kind === 'linear') return () => kernels.scale(out, a, step.gain, step.offset, length);
  if (step.kind === 'cast') {
    const { min, max } = DATA_TYPES[step.type];
    return () => kernels.cast(out, a, Number(step.type === 'FLOAT32'), min, max, length) && masking.add(step);
  }
  const sign = ARITHMETIC.findIndex((name) => name === step.name);
  if (sign >= 0) return () => kernels.combine(sign, out, a, b, length);
  const [result, first, second, third] = [step, ...step.operands].map((term) => doubles(machine, term));
  return () => FUNCTIONS[step.name as keyof typeof FUNCTIONS].run(result, first, second, third);
}

/** `terms` end in casts, and `block` holds the bands `used` in the type `from`. */
function evaluate(
  terms: Term[],
  steps: Term[],
  block: Block,
  used: number[],
  from: DataType,
  dataType: DataType,
): Block {
  const count = area(block);
  const [length, type, { bytes }] = [Math.min(CHUNK, count), kernelType(dataType), DATA_TYPES[dataType]];
  return withKernels((kernels, scratch) => {
    const registers = new Map(steps.map((step) => [step, scratch.reserve(8 * length)]));
    const inputs = block.bands.map((samples, index): Input => ({
      samples,
      mask: block.masks[index],
      dataType: from,
      address: scratch.put(samples),
    }));
    const outputs = terms.map(() => scratch.reserve(bytes * count));
    const machine: Machine = { kernels, scratch, length, registers, masking: new Set() };
    const program = steps.flatMap((step) => {
      if (step.kind === 'number') return (doubles(machine, step).fill(step.value), []);
      return step.kind === 'band'
        ? loader(machine, step, inputs[used.indexOf(step.index)])
        : instruction(machine, step);
    });

    const results = terms.map((term) => doubles(machine, term));
    const masks: Mask[] = terms.map(() => null);
    for (let next = 0; next < count; next += length) {
      // The last chunk steps back to be as long as the others.
      const start = Math.min(next, count - length);
      machine.masking.clear();
      for (const run of program) run(start);
      terms.forEach((term, band) => {
        if (type === undefined)
          scratch.view(dataType, outputs[band] + start * bytes, length).set(results[band]);
        else kernels.fromDoubles(type, outputs[band] + start * bytes, registers.get(term)!, length);
        if (!machine.masking.has(term)) return;
        for (let i = 0; i < length; i++)
          if (Number.isNaN(results[band][i])) (masks[band] ??= new Uint8Array(count).fill(1))[start + i] = 0;
      });
    }
    masks.forEach((mask, index) => {
      const previous = masks[index - 1];
      if (mask && previous && Buffer.compare(mask, previous) === 0) masks[index] = previous;
    });
    return {
      width: block.width,
      height: block.height,
      masks,
      bands: outputs.map((address) => scratch.take<Samples>(dataType, address, count)),
    };
  });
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
      return evaluate(wanted, steps, block, used, input.dataType, dataType);
    },
  };
}
