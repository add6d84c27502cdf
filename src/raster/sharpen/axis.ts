import { withKernels } from '../wasm.js';

/** A linear map along one axis: each output is a weighted sum of `taps` neighbouring inputs, from its own `first`. */
export interface AxisMap {
  taps: number;
  first: Int32Array;
  weights: Float32Array;
}

/** Fine pixel `i` spans `start + i * step` to `start + (i + 1) * step` in coarse pixels. */
export interface Axis {
  start: number;
  step: number;
  fine: number;
  coarse: number;
}

/** Each round leaves at most a third of the error, for any ratio of two or more. */
export const ROUNDS = 4;
const RELAXATION = 4 / 3;

function axisMap(
  outputs: number,
  inputs: number,
  span: number,
  firstOf: (output: number) => number,
  weightOf: (output: number, input: number) => number,
): AxisMap {
  const taps = Math.min(span, inputs);
  const map = { taps, first: new Int32Array(outputs), weights: new Float32Array(outputs * taps) };
  for (let output = 0; output < outputs; output++) {
    const first = (map.first[output] = Math.max(0, Math.min(inputs - taps, firstOf(output))));
    for (let tap = 0; tap < taps; tap++) map.weights[output * taps + tap] = weightOf(output, first + tap);
  }
  return map;
}

/** From fine to coarse: the mean over each coarse pixel, weighed by overlap. */
export function averaging({ start, step, fine, coarse }: Axis): AxisMap {
  const overlap = (output: number, input: number): number =>
    Math.max(0, Math.min(output + 1, start + (input + 1) * step) - Math.max(output, start + input * step));
  return axisMap(
    coarse,
    fine,
    Math.ceil(1 / step) + 1,
    (output) => Math.floor((output - start) / step),
    overlap,
  );
}

/** From coarse to fine: linear interpolation. */
export function interpolating({ start, step, fine, coarse }: Axis): AxisMap {
  const position = (output: number): number =>
    Math.max(0, Math.min(coarse - 1, start + (output + 0.5) * step - 0.5));
  return axisMap(
    fine,
    coarse,
    2,
    (output) => Math.floor(position(output)),
    (output, input) => Math.max(0, 1 - Math.abs(position(output) - input)),
  );
}

/**
 * From coarse to coarse: the values which, interpolated and then averaged, give the input again. It is a few rounds
 * of Richardson's iteration on the three diagonals of "interpolate, then average", so it reaches `ROUNDS` pixels.
 */
export function presharpening(axis: Axis): AxisMap {
  const { coarse } = axis;
  const [down, up] = [averaging(axis), interpolating(axis)];
  const diagonals = new Float64Array(3 * coarse);
  for (let row = 0; row < coarse; row++) {
    for (let tap = 0; tap < down.taps; tap++) {
      const fine = down.first[row] + tap;
      for (let side = 0; side < up.taps; side++) {
        const offset = Math.max(-1, Math.min(1, up.first[fine] + side - row));
        diagonals[3 * row + 1 + offset] +=
          down.weights[row * down.taps + tap] * up.weights[fine * up.taps + side];
      }
    }
  }
  const span = 2 * ROUNDS + 1;
  // Each row holds the weights of the inputs from `ROUNDS` before it to `ROUNDS` after.
  let rows = Float64Array.from({ length: coarse * span }, (_, at) => Number(at % span === ROUNDS));
  for (let round = 0; round < ROUNDS; round++) {
    const before = rows;
    rows = before.map((weight, at) => {
      const [row, tap] = [Math.floor(at / span), at % span];
      const [left, own, right] = [diagonals[3 * row], diagonals[3 * row + 1], diagonals[3 * row + 2]];
      if (left + own + right < 1e-6) return weight;
      const blurred =
        own * weight +
        (left && tap + 1 < span ? left * before[at - span + 1] : 0) +
        (right && tap > 0 ? right * before[at + span - 1] : 0);
      return weight + RELAXATION * (Number(tap === ROUNDS) - blurred / (left + own + right));
    });
  }
  return axisMap(
    coarse,
    coarse,
    span,
    (output) => output - ROUNDS,
    (output, input) =>
      Math.abs(input - output) <= ROUNDS ? rows[output * span + input - output + ROUNDS] : 0,
  );
}

/** The outputs from `from` of a map, `count` of them. */
export function sliceMap({ taps, first, weights }: AxisMap, from: number, count: number): AxisMap {
  return {
    taps,
    first: first.subarray(from, from + count),
    weights: weights.subarray(from * taps, (from + count) * taps),
  };
}

/** What is added to a mapped image: `gain` times the window of `values` that starts at `first`, whose rows are `stride` apart. */
export interface Addend {
  values: Float32Array;
  gain: number;
  first: number;
  stride: number;
}

/** Applies one map along the rows of an image `width` wide, and another down its columns. */
export function mapImage(
  values: Float32Array,
  width: number,
  across: AxisMap,
  down: AxisMap,
  addend?: Addend,
): Float32Array {
  const [height, columns, rows] = [values.length / width, across.first.length, down.first.length];
  return withKernels((kernels, scratch) => {
    const mapOf = ({ taps, first, weights }: AxisMap): number[] => [
      taps,
      scratch.put(first),
      scratch.put(weights),
      first.length,
    ];
    // The kernel takes four rows at a time.
    const [source, between, out] = [width * (height + 3), columns * (height + 3), columns * rows].map(
      (count) => scratch.reserve(4 * count),
    );
    scratch.view('FLOAT32', source, values.length).set(values);
    kernels.mapRows(source, width, height, ...mapOf(across), between);
    kernels.mapColumns(between, columns, ...mapOf(down), out);
    if (addend)
      kernels.addScaled(
        out,
        columns,
        rows,
        addend.gain,
        scratch.put(addend.values) + 4 * addend.first,
        addend.stride,
      );
    return scratch.take<Float32Array>('FLOAT32', out, columns * rows);
  });
}
