// The hot loops, in AssemblyScript. `npm run kernels` compiles them to data/kernels.wasm.
// Every address is the caller's. A loop may read and write up to 16 samples past an array's end, for which it leaves room.
export * from './arithmetic';
export * from './colour';
export * from './deflate';
export * from './samples';
export * from './warp';
