import { area, type Window } from '../../geo/grid.js';
import type { Block, Mask } from '../block.js';
import { DATA_TYPES, type DataType, type Samples } from '../dataType.js';
import { kernelType, withKernels } from '../wasm.js';
import { forEachRun, type Mesh } from './positions.js';

/** The usual warp, in WebAssembly, with no array of positions. `source` is the pixels of `from`, which is at least 2 x 2. */
export function quickBilinear(source: Block, from: Window, mesh: Mesh, dataType: DataType): Block {
  const count = area(mesh.window);
  return withKernels((kernels, scratch) => {
    const [indices, rights, downs, insides, outMask] = [4, 4, 4, 1, 1].map((size) =>
      scratch.reserve(size * count),
    );
    // The kernel takes four taps at a time, so those past the end must name a pixel too.
    scratch.view('INT32', indices + 4 * count, 3).fill(0);
    kernels.startTaps(indices, rights, downs, insides, from.x, from.y, from.width, from.height);
    forEachRun(mesh, kernels.tapRun);

    const { bytes } = DATA_TYPES[dataType];
    const [plane, planeMask, out] = [bytes * area(from), area(from), bytes * count].map((size) =>
      scratch.reserve(size),
    );
    const masks = new Map<Mask, Mask>([
      [
        null,
        scratch.view('UINT8', insides, count).includes(0) ? scratch.take('UINT8', insides, count) : null,
      ],
    ]);
    const bands = source.bands.map((samples, band) => {
      const mask = source.masks[band];
      scratch.view(dataType, plane, samples.length).set(samples);
      if (mask) scratch.view('UINT8', planeMask, mask.length).set(mask);
      kernels.bilinear(kernelType(dataType)!, plane, mask ? planeMask : 0, count, out, outMask);
      if (!masks.has(mask)) masks.set(mask, scratch.take('UINT8', outMask, count));
      return scratch.take<Samples>(dataType, out, count);
    });
    return {
      width: mesh.window.width,
      height: mesh.window.height,
      bands,
      masks: source.masks.map((mask) => masks.get(mask) as Mask),
    };
  });
}
