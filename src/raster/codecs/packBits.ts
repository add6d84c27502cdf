/** Throws where the data holds more than `size` bytes. */
export function decodePackBits(input: Uint8Array, size: number): Uint8Array {
  const output = new Uint8Array(size);
  let written = 0;
  for (let read = 0; read < input.length - 1;) {
    const header = input[read++];
    if (header === 128) continue;
    const count = header < 128 ? header + 1 : 257 - header;
    if (written + count > size) throw new Error('it is larger than its declared size');
    if (header < 128) output.set(input.subarray(read, (read += count)), written);
    else output.fill(input[read++], written, written + count);
    if (read <= input.length) written += count;
  }
  return output.subarray(0, written);
}
