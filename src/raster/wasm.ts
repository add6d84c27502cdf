import { readFileSync } from 'node:fs';
import { packageFile } from '../base/packageFile.js';
import { bytesOf, DATA_TYPES, type DataType, type Samples } from './dataType.js';

type KernelName =
  | ('startTaps' | 'tapRun' | 'bilinear' | 'halve')
  | ('stretch' | 'lookUp' | 'packRgba' | 'indexColours' | 'filterAverage')
  | ('countBytes' | 'writeCodes' | 'adler32')
  | ('spread' | 'difference' | 'accumulate' | 'regroupBytes')
  | ('mapRows' | 'mapColumns' | 'addScaled' | 'combine' | 'scale' | 'cast' | 'toDoubles' | 'fromDoubles');

/** The functions of assembly/, which documents them. They take numbers and addresses. */
export type Kernels = Record<KernelName, (...numbers: number[]) => number>;

/** The part of WebAssembly that is used; Node's types leave it to the DOM's. */
declare const WebAssembly: {
  Module: new (bytes: Uint8Array) => object;
  Instance: new (module: object) => {
    exports: Kernels & { memory: { buffer: ArrayBuffer; grow(pages: number): number } };
  };
};

const PAGE = 65536;
/** Room after each array, since a kernel takes several samples at a time. */
const SLACK = 128;
/** A memory cannot shrink, so one that a large job grew past this is replaced. */
const LARGEST_KEPT = 64 << 20;

const TYPE_CODES: Partial<Record<DataType, number>> = { UINT8: 0, INT8: 1, UINT16: 2, INT16: 3, FLOAT32: 4 };

/** How kernels name a type; undefined for those that a 32-bit float cannot hold, which stay in JavaScript. */
export function kernelType(type: DataType): number | undefined {
  return TYPE_CODES[type];
}

export interface Scratch {
  /** The address of so many bytes, which hold anything. */
  reserve(bytes: number): number;
  /** The address of a copy; 0 for null. */
  put(samples: Samples | null): number;
  /** Good until more is reserved. */
  view(type: DataType, address: number, count: number): Samples;
  /** A copy that outlives the work. */
  take<T extends Samples = Uint8Array>(type: DataType, address: number, count: number): NoInfer<T>;
}

let module: object | undefined;
let instance: InstanceType<typeof WebAssembly.Instance> | undefined;

/** Lends this thread's kernels and their memory to `work`, which must neither await nor call it again. */
export function withKernels<T>(work: (kernels: Kernels, scratch: Scratch) => T): T {
  module ??= new WebAssembly.Module(readFileSync(packageFile('data/kernels.wasm')));
  const { exports } = (instance ??= new WebAssembly.Instance(module));
  const { memory } = exports;
  let end = PAGE;
  const scratch: Scratch = {
    reserve(bytes) {
      const address = end;
      end += 16 * Math.ceil(bytes / 16) + SLACK;
      if (end > memory.buffer.byteLength) memory.grow(Math.ceil((end - memory.buffer.byteLength) / PAGE));
      return address;
    },
    put(samples) {
      if (!samples) return 0;
      const address = scratch.reserve(samples.byteLength);
      new Uint8Array(memory.buffer).set(bytesOf(samples), address);
      return address;
    },
    view: (type, address, count) => new DATA_TYPES[type].array(memory.buffer, address, count),
    take(type, address, count) {
      // Not zeroed first, as `slice` would have it.
      const copy = Buffer.allocUnsafeSlow(count * DATA_TYPES[type].bytes);
      copy.set(new Uint8Array(memory.buffer, address, copy.length));
      return new DATA_TYPES[type].array(copy.buffer, 0, count) as never;
    },
  };
  try {
    return work(exports, scratch);
  } finally {
    if (memory.buffer.byteLength > LARGEST_KEPT) instance = undefined;
  }
}
