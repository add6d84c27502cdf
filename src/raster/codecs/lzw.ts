const CLEAR = 256;
const END = 257;
const CODES = 4096;

// Every string in the table is already somewhere in the output, so an entry is just where, and how long.
const starts = new Int32Array(CODES);
const lengths = new Int32Array(CODES);

/** TIFF's LZW. Throws where the data holds more than `size` bytes. */
export function decodeLzw(input: Uint8Array, size: number): Uint8Array {
  const output = new Uint8Array(size);
  let [written, read, held, heldBits] = [0, 0, 0, 0];
  let [width, next, previous] = [9, END + 1, 0];
  for (;;) {
    while (heldBits < width && read < input.length) {
      held = (held << 8) | input[read++];
      heldBits += 8;
    }
    if (heldBits < width) break;
    heldBits -= width;
    const code = (held >>> heldBits) & ((1 << width) - 1);
    if (code === END) break;
    if (code === CLEAR) {
      width = 9;
      next = END + 1;
      previous = 0;
      continue;
    }
    if (previous > 0 && next < CODES) {
      starts[next] = written - previous;
      lengths[next++] = previous + 1;
      // The width grows one code early, as TIFF has it.
      if (next === (1 << width) - 1 && width < 12) width++;
    }
    if (code >= next) throw new Error('it has an LZW code that was never defined');
    previous = code < CLEAR ? 1 : lengths[code];
    if (written + previous > size) throw new Error('it is larger than its declared size');
    if (code < CLEAR) output[written++] = code;
    else
      for (let from = starts[code], end = written + previous; written < end;)
        output[written++] = output[from++];
  }
  return output.subarray(0, written);
}
