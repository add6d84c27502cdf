import { INT16, INT8, putFour, UINT16, UINT8 } from './types';

/** Along each row: every output is `taps` inputs from its own `first`, times its `weights`. */
export function mapRows(
  source: usize,
  width: usize,
  height: usize,
  taps: usize,
  first: usize,
  weights: usize,
  columns: usize,
  out: usize,
): void {
  // Four rows at once share their weights.
  const stride = width << 2;
  for (let row: usize = 0; row < height; row += 4) {
    for (let column: usize = 0; column < columns; column++) {
      let from = source + row * stride + (load<u32>(first + (column << 2)) << 2);
      let sums = f32x4.splat(0);
      for (let tap = column * taps, end = tap + taps; tap < end; tap++, from += 4) {
        const four = f32x4(
          load<f32>(from),
          load<f32>(from + stride),
          load<f32>(from + 2 * stride),
          load<f32>(from + 3 * stride),
        );
        sums = f32x4.add(sums, f32x4.mul(four, v128.load32_splat(weights + (tap << 2))));
      }
      const to = out + ((row * columns + column) << 2);
      v128.store32_lane(to, sums, 0);
      v128.store32_lane(to + (columns << 2), sums, 1);
      v128.store32_lane(to + (columns << 3), sums, 2);
      v128.store32_lane(to + columns * 12, sums, 3);
    }
  }
}

/** The same down each column. */
export function mapColumns(
  source: usize,
  width: usize,
  taps: usize,
  first: usize,
  weights: usize,
  rows: usize,
  out: usize,
): void {
  const stride = width << 2;
  for (let row: usize = 0; row < rows; row++) {
    const top = source + load<u32>(first + (row << 2)) * stride;
    for (let at: usize = 0; at < stride; at += 16) {
      let sums = f32x4.splat(0);
      for (let tap: usize = 0; tap < taps; tap++) {
        sums = f32x4.add(
          sums,
          f32x4.mul(
            v128.load(top + tap * stride + at),
            v128.load32_splat(weights + ((row * taps + tap) << 2)),
          ),
        );
      }
      v128.store(out + row * stride + at, sums);
    }
  }
}

/** Adds `gain` times a window of `source`, whose rows are `stride` floats apart. */
export function addScaled(
  out: usize,
  width: usize,
  height: usize,
  gain: f32,
  source: usize,
  stride: usize,
): void {
  for (let row: usize = 0; row < height; row++, source += stride << 2, out += width << 2) {
    let at: usize = 0;
    for (; at + 16 <= width << 2; at += 16)
      v128.store(
        out + at,
        f32x4.add(v128.load(out + at), f32x4.mul(f32x4.splat(gain), v128.load(source + at))),
      );
    for (; at < width << 2; at += 4)
      store<f32>(out + at, load<f32>(out + at) + gain * load<f32>(source + at));
  }
}

/** The steps of a formula, on `count` doubles, two at a time. `sign` is 0 to add, 1 to subtract, 2 to multiply and 3 to divide. */
export function combine(sign: i32, out: usize, a: usize, b: usize, count: usize): void {
  for (let at: usize = 0; at < count << 3; at += 16) {
    const x = v128.load(a + at);
    const y = v128.load(b + at);
    v128.store(
      out + at,
      sign === 0
        ? f64x2.add(x, y)
        : sign === 1
          ? f64x2.sub(x, y)
          : sign === 2
            ? f64x2.mul(x, y)
            : f64x2.div(x, y),
    );
  }
}

export function scale(out: usize, a: usize, gain: f64, offset: f64, count: usize): void {
  for (let at: usize = 0; at < count << 3; at += 16)
    v128.store(out + at, f64x2.add(f64x2.mul(v128.load(a + at), f64x2.splat(gain)), f64x2.splat(offset)));
}

/**
 * Doubles as a type would hold them: as floats where `single`, or whole numbers from `least` to `most` where those
 * are finite. Whatever is not finite becomes NaN. Tells whether there was any.
 */
export function cast(out: usize, a: usize, single: bool, least: f64, most: f64, count: usize): bool {
  const whole = isFinite(most);
  let masked = i32x4.splat(0);
  for (let at: usize = 0; at < count << 3; at += 16) {
    let values = v128.load(a + at);
    if (single) values = f64x2.promote_low_f32x4(f32x4.demote_f64x2_zero(values));
    const zeroOrNaN = f64x2.sub(values, values);
    if (whole) {
      values = f64x2.pmin(f64x2.pmax(values, f64x2.splat(least)), f64x2.splat(most));
      values = f64x2.trunc(f64x2.add(values, v128.or(f64x2.splat(0.5), v128.and(values, f64x2.splat(-0.0)))));
    }
    v128.store(out + at, f64x2.sub(values, zeroOrNaN));
    masked = v128.or(masked, zeroOrNaN);
  }
  return v128.any_true(masked);
}

function loadAs<T>(out: usize, source: usize, count: usize): void {
  for (let at: usize = 0; at < count; at += 2)
    v128.store(
      out + (at << 3),
      f64x2(<f64>load<T>(source + at * sizeof<T>()), <f64>load<T>(source + (at + 1) * sizeof<T>())),
    );
}

export function toDoubles(type: i32, out: usize, source: usize, count: usize): void {
  if (type === UINT8) loadAs<u8>(out, source, count);
  else if (type === INT8) loadAs<i8>(out, source, count);
  else if (type === UINT16) loadAs<u16>(out, source, count);
  else if (type === INT16) loadAs<i16>(out, source, count);
  else loadAs<f32>(out, source, count);
}

function storeAs<T>(out: usize, source: usize, count: usize): void {
  for (let at: usize = 0; at < count; at += 4) {
    const low = f32x4.demote_f64x2_zero(v128.load(source + (at << 3)));
    const high = f32x4.demote_f64x2_zero(v128.load(source + (at << 3), 16));
    putFour<T>(out + at * sizeof<T>(), i64x2.shuffle(low, high, 0, 2));
  }
}

export function fromDoubles(type: i32, out: usize, source: usize, count: usize): void {
  if (type === UINT8) storeAs<u8>(out, source, count);
  else if (type === INT8) storeAs<i8>(out, source, count);
  else if (type === UINT16) storeAs<u16>(out, source, count);
  else if (type === INT16) storeAs<i16>(out, source, count);
  else storeAs<f32>(out, source, count);
}
