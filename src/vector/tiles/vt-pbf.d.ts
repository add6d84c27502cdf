declare module 'vt-pbf' {
  interface Layer {
    features: { type: 1 | 2 | 3; geometry: number[][] | number[][][]; tags: Record<string, unknown> }[];
  }
  export function fromGeojsonVt(
    layers: Record<string, Layer>,
    options: { version: 2; extent: number },
  ): Uint8Array;
}
