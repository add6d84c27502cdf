import { INT16, INT8, UINT16, UINT8 } from './types';

function stretchAs<T>(source: usize, count: usize, low: f64, gain: f64, last: f64, steps: usize): void {
  for (let at: usize = 0; at < count; at += 2) {
    const pair = f64x2(
      <f64>load<T>(source + at * sizeof<T>()),
      <f64>load<T>(source + (at + 1) * sizeof<T>()),
    );
    // A hair more, so that a step which is whole but for rounding is not lost. NaN becomes 0.
    const scaled = f64x2.add(
      f64x2.mul(f64x2.sub(pair, f64x2.splat(low)), f64x2.splat(gain)),
      f64x2.splat(1e-9),
    );
    const whole = i32x4.trunc_sat_f64x2_s_zero(f64x2.pmin(scaled, f64x2.splat(last)));
    v128.store32_lane(steps + (at << 1), i16x8.narrow_i32x4_u(whole, whole), 0);
  }
}

/** `(value - low) * gain`, cut to a whole number from 0 to `last`. */
export function stretch(
  type: i32,
  source: usize,
  count: usize,
  low: f64,
  gain: f64,
  last: f64,
  steps: usize,
): void {
  if (type === UINT8) stretchAs<u8>(source, count, low, gain, last, steps);
  else if (type === INT8) stretchAs<i8>(source, count, low, gain, last, steps);
  else if (type === UINT16) stretchAs<u16>(source, count, low, gain, last, steps);
  else if (type === INT16) stretchAs<i16>(source, count, low, gain, last, steps);
  else stretchAs<f32>(source, count, low, gain, last, steps);
}

export function lookUp(steps: usize, count: usize, table: usize, out: usize): void {
  for (let at: usize = 0; at < count; at++)
    store<u8>(out + at, load<u8>(table + load<u16>(steps + (at << 1))));
}

/** Three planes as RGBA. `mask` is 0 for none; masked pixels are transparent black. */
export function packRgba(red: usize, green: usize, blue: usize, mask: usize, count: usize, out: usize): void {
  for (let at: usize = 0; at < count; at += 4) {
    const redGreen = i8x16.shuffle(
      v128.load32_zero(red + at),
      v128.load32_zero(green + at),
      0,
      16,
      4,
      4,
      1,
      17,
      4,
      4,
      2,
      18,
      4,
      4,
      3,
      19,
      4,
      4,
    );
    const blueAlpha = i8x16.shuffle(
      v128.load32_zero(blue + at),
      i8x16.splat(-1),
      4,
      4,
      0,
      16,
      4,
      4,
      1,
      16,
      4,
      4,
      2,
      16,
      4,
      4,
      3,
      16,
    );
    const shown = mask ? i32x4.neg(i32x4.extend_low_i16x8_u(v128.load8x8_u(mask + at))) : i32x4.splat(-1);
    v128.store(out + (at << 2), v128.and(v128.or(redGreen, blueAlpha), shown));
  }
}

/**
 * Each pixel's place in a palette, which it fills, with a 0 before each row for PNG's filter. Gives the number of
 * colours, or 0 where there are over 256. `slots` is 4,096 zeroed 16-bit words.
 */
export function indexColours(
  rgba: usize,
  width: usize,
  height: usize,
  slots: usize,
  palette: usize,
  out: usize,
): i32 {
  let colours = 0;
  for (let row: usize = 0; row < height; row++) {
    store<u8>(out++, 0);
    for (let column: usize = 0; column < width; column++, rgba += 4) {
      const colour = load<u32>(rgba);
      let slot = (colour * 0x9e3779b1) >> 20;
      let entry = <i32>load<u16>(slots + (slot << 1));
      while (entry !== 0 && load<u32>(palette + ((entry - 1) << 2)) !== colour) {
        slot = (slot + 1) & 4095;
        entry = load<u16>(slots + (slot << 1));
      }
      if (entry === 0) {
        if (colours === 256) return 0;
        store<u32>(palette + (colours << 2), colour);
        entry = ++colours;
        store<u16>(slots + (slot << 1), entry);
      }
      store<u8>(out++, entry - 1);
    }
  }
  return colours;
}

/** PNG's Average filter, with its number before each row. The row above the first, and the 4 bytes before that, are 0. */
export function filterAverage(rgba: usize, stride: usize, height: usize, out: usize): void {
  for (let row: usize = 0; row < height; row++, rgba += stride, out += stride + 1) {
    store<u8>(out, 3);
    for (let at: usize = 0; at < stride; at += 16) {
      const above = v128.load(rgba + at - stride);
      const before = v128.and(v128.load(rgba + at - 4), i32x4(at === 0 ? 0 : -1, -1, -1, -1));
      // The processor's average rounds up, and PNG's down.
      const mean = i8x16.sub(i8x16.avgr_u(above, before), v128.and(v128.xor(above, before), i8x16.splat(1)));
      v128.store(out + 1 + at, i8x16.sub(v128.load(rgba + at), mean));
    }
  }
}
