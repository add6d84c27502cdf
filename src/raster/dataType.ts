export type Samples =
  Uint8Array | Int8Array | Uint16Array | Int16Array | Uint32Array | Int32Array | Float32Array | Float64Array;

interface SamplesConstructor {
  new (length: number): Samples;
  new (buffer: ArrayBufferLike, byteOffset: number, length: number): Samples;
}

interface TypeFacts {
  array: SamplesConstructor;
  bytes: number;
  kind: 'unsigned' | 'signed' | 'float';
  min: number;
  max: number;
}

function facts(array: SamplesConstructor, bytes: number, kind: TypeFacts['kind']): TypeFacts {
  const count = 2 ** (8 * bytes);
  const [min, max] = {
    unsigned: [0, count - 1],
    signed: [-count / 2, count / 2 - 1],
    float: [-Infinity, Infinity],
  }[kind];
  return { array, bytes, kind, min, max };
}

/** From the narrowest to the widest. */
export const DATA_TYPES = {
  UINT8: facts(Uint8Array, 1, 'unsigned'),
  INT8: facts(Int8Array, 1, 'signed'),
  UINT16: facts(Uint16Array, 2, 'unsigned'),
  INT16: facts(Int16Array, 2, 'signed'),
  UINT32: facts(Uint32Array, 4, 'unsigned'),
  INT32: facts(Int32Array, 4, 'signed'),
  FLOAT32: facts(Float32Array, 4, 'float'),
  FLOAT64: facts(Float64Array, 8, 'float'),
};

export type DataType = keyof typeof DATA_TYPES;

const NAMES = Object.keys(DATA_TYPES) as DataType[];

export function isFloat(type: DataType): boolean {
  return DATA_TYPES[type].kind === 'float';
}

/** The narrowest type of a kind with at least so many bits. */
export function typeWith(kind: TypeFacts['kind'], bits: number): DataType | undefined {
  return NAMES.find((name) => DATA_TYPES[name].kind === kind && 8 * DATA_TYPES[name].bytes >= bits);
}

function holds(wide: DataType, narrow: DataType): boolean {
  if (wide === 'FLOAT32') return narrow === wide || DATA_TYPES[narrow].bytes <= 2;
  return DATA_TYPES[wide].min <= DATA_TYPES[narrow].min && DATA_TYPES[wide].max >= DATA_TYPES[narrow].max;
}

/** The narrowest type that holds every value of all of these. */
export function commonType(types: DataType[]): DataType {
  return NAMES.find((wide) => types.every((narrow) => holds(wide, narrow)))!;
}

export function bytesOf(samples: Samples): Uint8Array {
  return new Uint8Array(samples.buffer, samples.byteOffset, samples.byteLength);
}

export function samplesIn(bytes: Uint8Array, type: DataType): Samples {
  const { array, bytes: size } = DATA_TYPES[type];
  return new array(bytes.buffer, bytes.byteOffset, Math.floor(bytes.length / size));
}

/** Rounds halves away from zero and clamps, in place, as GDAL does before it stores in an integer type. */
function roundInto(values: Float32Array | Float64Array, type: DataType): void {
  const { min, max } = DATA_TYPES[type];
  for (let i = 0; i < values.length; i++) {
    const value = values[i];
    values[i] = value < min ? min : value > max ? max : Math.trunc(value < 0 ? value - 0.5 : value + 0.5);
  }
}

/** Floating-point values as `type`. They may be overwritten. */
export function storeAs(values: Float32Array | Float64Array, type: DataType): Samples {
  if (!isFloat(type)) roundInto(values, type);
  return widen(values, type);
}

/** Samples as a type that holds them all; the very array where it already has that type. */
export function widen(samples: Samples, type: DataType): Samples {
  const { array } = DATA_TYPES[type];
  if (samples instanceof array) return samples;
  const copy = new array(samples.length);
  copy.set(samples);
  return copy;
}
