// Bilinear resampling. A tap is a pixel's upper left neighbour in the source, and how far it lies right of and below it.
import { gather, INT16, INT8, put, putFour, UINT16, UINT8 } from './types';

/** A centre that is on a pixel's edge, but for rounding, belongs to the pixel after it. */
const NUDGE = 1e-7;

// The arrays of the taps, and the source's window, which is at least 2 x 2.
let indices: usize, rights: usize, downs: usize, insides: usize;
let left: f64, top: f64, width: i32, height: i32;

export function startTaps(
  indexArray: usize,
  rightArray: usize,
  downArray: usize,
  insideArray: usize,
  x: f64,
  y: f64,
  columns: i32,
  rows: i32,
): void {
  indices = indexArray;
  rights = rightArray;
  downs = downArray;
  insides = insideArray;
  left = x;
  top = y;
  width = columns;
  height = rows;
}

/** The taps from `at` of pixels that lie at (x, y) + step * (dx, dy). Holding a position to the edge weighs as leaving out what is beyond it. */
export function tapRun(at: usize, firstStep: i32, count: i32, x: f64, y: f64, dx: f64, dy: f64): void {
  const lastX = <f64>(width - 1);
  const lastY = <f64>(height - 1);
  for (let step = <f64>firstStep, end = at + count; at < end; step += 1, at++) {
    let px = x + dx * step - left - 0.5;
    let py = y + dy * step - top - 0.5;
    let inside = true;
    if (!(px >= 0 && py >= 0 && px < lastX && py < lastY)) {
      inside =
        px + NUDGE >= -0.5 && py + NUDGE >= -0.5 && px + NUDGE < lastX + 0.5 && py + NUDGE < lastY + 0.5;
      px = inside ? min(max(px, 0), lastX) : 0;
      py = inside ? min(max(py, 0), lastY) : 0;
    }
    const column = min(<i32>px, width - 2);
    const row = min(<i32>py, height - 2);
    store<i32>(indices + (at << 2), row * width + column);
    store<f32>(rights + (at << 2), <f32>(px - column));
    store<f32>(downs + (at << 2), <f32>(py - row));
    store<bool>(insides + at, inside);
  }
}

function between(from: v128, to: v128, share: v128): v128 {
  return f32x4.add(from, f32x4.mul(f32x4.sub(to, from), share));
}

function interpolate<T>(source: usize, count: usize, out: usize): void {
  const below = source + width * sizeof<T>();
  for (let at: usize = 0; at < count; at += 4) {
    const four = indices + (at << 2);
    const a = load<u32>(four, 0) * sizeof<T>();
    const b = load<u32>(four, 4) * sizeof<T>();
    const c = load<u32>(four, 8) * sizeof<T>();
    const d = load<u32>(four, 12) * sizeof<T>();
    const right = v128.load(rights + (at << 2));
    const upper = between(gather<T>(source, a, b, c, d), gather<T>(source + sizeof<T>(), a, b, c, d), right);
    const lower = between(gather<T>(below, a, b, c, d), gather<T>(below + sizeof<T>(), a, b, c, d), right);
    putFour<T>(out + at * sizeof<T>(), between(upper, lower, v128.load(downs + (at << 2))));
  }
}

/** Does again, from their valid neighbours alone, the pixels that have a masked one; and masks those whose nearest is. */
function mend<T>(source: usize, mask: usize, count: usize, out: usize, outMask: usize): void {
  for (let at: usize = 0; at < count; at++) {
    const first = load<u32>(indices + (at << 2));
    let valid = load<bool>(insides + at);
    if (valid && (load<u16>(mask + first) & load<u16>(mask + first + width)) !== 0x0101) {
      const right = load<f32>(rights + (at << 2));
      const down = load<f32>(downs + (at << 2));
      valid = load<bool>(mask + first + (right >= 0.5 - NUDGE ? 1 : 0) + (down >= 0.5 - NUDGE ? width : 0));
      let sum: f64 = 0;
      let total: f64 = 0;
      for (let corner = 0; valid && corner < 4; corner++) {
        const pixel = first + (corner & 1) + (corner >> 1) * width;
        const weight = <f64>(corner & 1 ? right : 1 - right) * (corner >> 1 ? down : 1 - down);
        if (!load<bool>(mask + pixel)) continue;
        sum += weight * load<T>(source + pixel * sizeof<T>());
        total += weight;
      }
      if (valid) put<T>(out + at * sizeof<T>(), <f32>(sum / total));
    }
    store<bool>(outMask + at, valid);
  }
}

function resample<T>(source: usize, mask: usize, count: usize, out: usize, outMask: usize): void {
  interpolate<T>(source, count, out);
  if (mask) mend<T>(source, mask, count, out, outMask);
}

/** One band at the taps. `mask` is 0 for none, and then `outMask` is left alone. */
export function bilinear(
  type: i32,
  source: usize,
  mask: usize,
  count: usize,
  out: usize,
  outMask: usize,
): void {
  if (type === UINT8) resample<u8>(source, mask, count, out, outMask);
  else if (type === INT8) resample<i8>(source, mask, count, out, outMask);
  else if (type === UINT16) resample<u16>(source, mask, count, out, outMask);
  else if (type === INT16) resample<i16>(source, mask, count, out, outMask);
  else resample<f32>(source, mask, count, out, outMask);
}

function halveAs<T>(source: usize, columns: usize, rows: usize, out: usize): void {
  const size = sizeof<T>();
  for (let row: usize = 0; row < rows; row += 2) {
    const upper = source + row * columns * size;
    const lower = upper + columns * size;
    for (let at: usize = 0; at < columns * size; at += 8 * size) {
      const evens = f32x4.add(
        gather<T>(upper + at, 0, 2 * size, 4 * size, 6 * size),
        gather<T>(lower + at, 0, 2 * size, 4 * size, 6 * size),
      );
      const odds = f32x4.add(
        gather<T>(upper + at, size, 3 * size, 5 * size, 7 * size),
        gather<T>(lower + at, size, 3 * size, 5 * size, 7 * size),
      );
      putFour<T>(
        out + (row * columns * size) / 4 + at / 2,
        f32x4.mul(f32x4.add(evens, odds), f32x4.splat(0.25)),
      );
    }
  }
}

/** The mean of each 2 x 2, for a band with no mask and an even number of rows and columns. */
export function halve(type: i32, source: usize, columns: usize, rows: usize, out: usize): void {
  if (type === UINT8) halveAs<u8>(source, columns, rows, out);
  else if (type === INT8) halveAs<i8>(source, columns, rows, out);
  else if (type === UINT16) halveAs<u16>(source, columns, rows, out);
  else if (type === INT16) halveAs<i16>(source, columns, rows, out);
  else halveAs<f32>(source, columns, rows, out);
}
