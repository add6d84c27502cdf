// AssemblyScript. The numbers by which JavaScript names a type of samples; see src/raster/wasm.ts.
export const UINT8 = 0;
export const INT8 = 1;
export const UINT16 = 2;
export const INT16 = 3;

/** Rounds halves away from zero for an integer type. The value must be within the type's range. */
export function put<T>(at: usize, value: f32): void {
  if (isFloat<T>()) store<f32>(at, value);
  else store<T>(at, <i32>(value + copysign<f32>(0.5, value)));
}

/** Four samples from anywhere, as floats. */
export function gather<T>(base: usize, a: usize, b: usize, c: usize, d: usize): v128 {
  if (isFloat<T>())
    return f32x4(load<f32>(base + a), load<f32>(base + b), load<f32>(base + c), load<f32>(base + d));
  return f32x4.convert_i32x4_s(
    i32x4(<i32>load<T>(base + a), <i32>load<T>(base + b), <i32>load<T>(base + c), <i32>load<T>(base + d)),
  );
}

/** As `put`, for four samples in a row. */
export function putFour<T>(at: usize, values: v128): void {
  if (isFloat<T>()) return v128.store(at, values);
  const half = v128.or(f32x4.splat(0.5), v128.and(values, f32x4.splat(-0.0)));
  const whole = i32x4.trunc_sat_f32x4_s(f32x4.add(values, half));
  const shorts = isSigned<T>() ? i16x8.narrow_i32x4_s(whole, whole) : i16x8.narrow_i32x4_u(whole, whole);
  if (sizeof<T>() === 2) v128.store64_lane(at, shorts, 0);
  else
    v128.store32_lane(
      at,
      isSigned<T>() ? i8x16.narrow_i16x8_s(shorts, shorts) : i8x16.narrow_i16x8_u(shorts, shorts),
      0,
    );
}
