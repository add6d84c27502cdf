// The loops of a deflate that codes bytes and seeks no matches; see src/raster/codecs/deflate.ts.

/** Counts into four tables of 256, so that a run of one byte does not wait on one counter. */
export function countBytes(source: usize, length: usize, tables: usize): void {
  let at: usize = 0;
  for (; at + 4 <= length; at += 4) {
    const four = load<u32>(source + at);
    tally(tables + ((four & 255) << 2));
    tally(tables + 1024 + (((four >> 8) & 255) << 2));
    tally(tables + 2048 + (((four >> 16) & 255) << 2));
    tally(tables + 3072 + ((four >> 24) << 2));
  }
  for (; at < length; at++) tally(tables + ((<usize>load<u8>(source + at)) << 2));
}

function tally(at: usize): void {
  store<u32>(at, load<u32>(at) + 1);
}

/** Appends each byte's code after the first `bit` bits of `out`, and gives the new number. A code, of up to 14 bits, is `bits << 8 | length`. */
export function writeCodes(source: usize, length: usize, codes: usize, out: usize, bit: f64): f64 {
  let to = out + <usize>((<u64>bit) >> 3);
  let held = <u64>load<u8>(to);
  let count = (<u64>bit) & 7;
  for (let at: usize = 0; at < length; at += 4) {
    const a = <u64>load<u32>(codes + ((<usize>load<u8>(source + at)) << 2));
    const b: u64 = at + 1 < length ? load<u32>(codes + ((<usize>load<u8>(source + at, 1)) << 2)) : 0;
    const c: u64 = at + 2 < length ? load<u32>(codes + ((<usize>load<u8>(source + at, 2)) << 2)) : 0;
    const d: u64 = at + 3 < length ? load<u32>(codes + ((<usize>load<u8>(source + at, 3)) << 2)) : 0;
    const first = (a >> 8) | ((b >> 8) << a);
    const second = (c >> 8) | ((d >> 8) << c);
    held |= (first | (second << (a + b))) << count;
    count += (a + b + c + d) & 255;
    store<u64>(to, held);
    to += <usize>(count >> 3);
    held >>= count & 56;
    count &= 7;
  }
  store<u64>(to, held);
  return <f64>(to - out) * 8 + <f64>count;
}

/** zlib's checksum, sixteen bytes at a time. */
export function adler32(source: usize, length: usize): u32 {
  let low: u64 = 1;
  let high: u64 = 0;
  let at: usize = 0;
  while (at + 16 <= length) {
    let sums = i32x4.splat(0);
    let earlier = i32x4.splat(0);
    let weighted = i32x4.splat(0);
    const start = at;
    for (const end = min(length - 15, at + 4096); at < end; at += 16) {
      const bytes = v128.load(source + at);
      earlier = i32x4.add(earlier, sums);
      sums = i32x4.add(sums, i32x4.extadd_pairwise_i16x8_u(i16x8.extadd_pairwise_i8x16_u(bytes)));
      weighted = i32x4.add(
        weighted,
        i32x4.dot_i16x8_s(i16x8.extend_low_i8x16_u(bytes), i16x8(16, 15, 14, 13, 12, 11, 10, 9)),
      );
      weighted = i32x4.add(
        weighted,
        i32x4.dot_i16x8_s(i16x8.extend_high_i8x16_u(bytes), i16x8(8, 7, 6, 5, 4, 3, 2, 1)),
      );
    }
    high = (high + low * (at - start) + 16 * total(earlier) + total(weighted)) % 65521;
    low = (low + total(sums)) % 65521;
  }
  for (; at < length; at++) {
    low += load<u8>(source + at);
    high += low;
  }
  return <u32>(((high % 65521) << 16) | (low % 65521));
}

function total(lanes: v128): u64 {
  return (
    <u64>i32x4.extract_lane(lanes, 0) +
    i32x4.extract_lane(lanes, 1) +
    i32x4.extract_lane(lanes, 2) +
    i32x4.extract_lane(lanes, 3)
  );
}
