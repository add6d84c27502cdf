// TIFF's interleaving and predictors. `size` is the bytes of one sample, and `pixel` and `row` are in bytes too.

function spreadAs<T>(source: usize, width: usize, height: usize, pixel: usize, row: usize, out: usize): void {
  for (let y: usize = 0; y < height; y++) {
    for (
      let to = out + y * row, end = source + width * sizeof<T>();
      source < end;
      source += sizeof<T>(), to += pixel
    )
      store<T>(to, load<T>(source));
  }
}

/** One band into its places in a pixel-interleaved tile. */
export function spread(
  size: i32,
  source: usize,
  width: usize,
  height: usize,
  pixel: usize,
  row: usize,
  out: usize,
): void {
  if (size === 1) spreadAs<u8>(source, width, height, pixel, row, out);
  else if (size === 2) spreadAs<u16>(source, width, height, pixel, row, out);
  else if (size === 4) spreadAs<u32>(source, width, height, pixel, row, out);
  else spreadAs<u64>(source, width, height, pixel, row, out);
}

/** Each sample, of up to 4 bytes, less the same band's to its left. */
export function difference(
  size: i32,
  source: usize,
  pixel: usize,
  row: usize,
  rows: usize,
  out: usize,
): void {
  for (let y: usize = 0; y < rows; y++, source += row, out += row) {
    memory.copy(out, source, pixel);
    for (let at = pixel; at < row; at += 16) {
      const own = v128.load(source + at);
      const before = v128.load(source + at - pixel);
      v128.store(
        out + at,
        size === 1 ? i8x16.sub(own, before) : size === 2 ? i16x8.sub(own, before) : i32x4.sub(own, before),
      );
    }
  }
}

function accumulateAs<T>(samples: usize, pixel: usize, row: usize, rows: usize): void {
  for (let y: usize = 0; y < rows; y++, samples += row) {
    // Bands go together as far as eight bytes of them reach.
    let band: usize = 0;
    for (; band + 8 <= pixel; band += 8) {
      let sums = i32x4.splat(0);
      for (let at = samples + band; at < samples + row; at += pixel) {
        sums = v128.add<T>(sums, v128.load64_zero(at));
        v128.store64_lane(at, sums, 0);
      }
    }
    for (; band < pixel; band += sizeof<T>()) {
      let sum: T = 0;
      for (let at = samples + band; at < samples + row; at += pixel) store<T>(at, (sum += load<T>(at)));
    }
  }
}

/** Undoes `difference`, in place. */
export function accumulate(size: i32, samples: usize, pixel: usize, row: usize, rows: usize): void {
  if (size === 1) accumulateAs<u8>(samples, pixel, row, rows);
  else if (size === 2) accumulateAs<u16>(samples, pixel, row, rows);
  else if (size === 4) accumulateAs<u32>(samples, pixel, row, rows);
  else accumulateAs<u64>(samples, pixel, row, rows);
}

/** Each row of floats as all its most significant bytes, then the next, and so on; or with `back`, the other way. */
export function regroupBytes(
  size: usize,
  source: usize,
  row: usize,
  rows: usize,
  out: usize,
  back: bool,
): void {
  const count = row / size;
  for (let y: usize = 0; y < rows; y++, source += row, out += row) {
    for (let byte: usize = 0; byte < size; byte++) {
      const plane = (size - 1 - byte) * count;
      if (back)
        for (let i: usize = 0; i < count; i++) store<u8>(out + i * size + byte, load<u8>(source + plane + i));
      else
        for (let i: usize = 0; i < count; i++) store<u8>(out + plane + i, load<u8>(source + i * size + byte));
    }
  }
}
