/** A number is an i32 and a bigint an i64. A struct's keys are the ids of its fields, and a list is never empty. */
export type Thrift = number | bigint | string | Thrift[] | Struct;

export interface Struct {
  [field: number]: Thrift | undefined;
}

const TYPES = { number: 5, bigint: 6, string: 8, list: 9, object: 12 };

function typeOf(value: Thrift): number {
  return TYPES[Array.isArray(value) ? 'list' : (typeof value as keyof typeof TYPES)];
}

/** Seven bits to a byte, the lowest first. */
export function pushVarint(value: number, bytes: number[]): void {
  let rest = value;
  for (; rest > 127; rest = Math.floor(rest / 128)) bytes.push(128 + (rest % 128));
  bytes.push(rest);
}

function push(value: Thrift, bytes: number[]): void {
  if (typeof value === 'string') {
    pushVarint(value.length, bytes);
    for (let i = 0; i < value.length; i++) bytes.push(value.charCodeAt(i));
  } else if (typeof value !== 'object') {
    pushVarint(2 * Number(value), bytes);
  } else if (Array.isArray(value)) {
    bytes.push((Math.min(value.length, 15) << 4) | typeOf(value[0]));
    if (value.length >= 15) pushVarint(value.length, bytes);
    for (const member of value) push(member, bytes);
  } else {
    let last = 0;
    for (const key of Object.keys(value)) {
      const [id, field] = [Number(key), value[Number(key)]];
      if (field === undefined) continue;
      bytes.push(((id - last) << 4) | typeOf(field));
      push(field, bytes);
      last = id;
    }
    bytes.push(0);
  }
}

/** As much of Thrift's compact protocol as Parquet's headers need here: ASCII, no negatives, and field ids up to 15. */
export function encodeThrift(struct: Struct): Uint8Array {
  const bytes: number[] = [];
  push(struct, bytes);
  return Uint8Array.from(bytes);
}
