import {
  area,
  coarsenGrid,
  intersect,
  piecesOf,
  pixelSize,
  square,
  whole,
  type Size,
} from '../../geo/grid.js';
import { mapMasks, type Block, type Mask } from '../block.js';
import { commonType, DATA_TYPES, storeAs, widen, type DataType, type Samples } from '../dataType.js';
import { readInPieces, type Layer, type Raster } from '../raster.js';
import type { Floats } from './kernels.js';
import { kernelType, withKernels } from '../wasm.js';

/** The side of the source pieces that are read at a time, and so the most that one step reduces by. */
const PIECE = 1024;

/** Adds each valid value to the sum of its box. `shift` is the logarithm of the boxes' side. */
function sumBoxes(values: Floats | null, mask: Mask, from: Size, to: Size, shift: number): Float64Array {
  const sums = new Float64Array(area(to));
  for (let row = 0; row < from.height; row++) {
    const [source, target] = [row * from.width, (row >> shift) * to.width];
    for (let column = 0; column < from.width; column++) {
      if (!mask || mask[source + column] === 1)
        sums[target + (column >> shift)] += values ? values[source + column] : 1;
    }
  }
  return sums;
}

function halved(samples: Samples, size: Size, dataType: DataType): Samples {
  return withKernels((kernels, scratch) => {
    const out = scratch.reserve(samples.byteLength / 4);
    kernels.halve(kernelType(dataType)!, scratch.put(samples), size.width, size.height, out);
    return scratch.take<Samples>(dataType, out, samples.length / 4);
  });
}

/** The mean of the valid pixels in each square of `factor`, a power of two. Classes have no mean, and take the first pixel. */
export function reduceBlock(block: Block, factor: number, dataType: DataType, classes: boolean): Block {
  const size = { width: Math.ceil(block.width / factor), height: Math.ceil(block.height / factor) };
  if (classes) {
    const first = (index: number): number =>
      (Math.floor(index / size.width) * block.width + (index % size.width)) * factor;
    return {
      ...size,
      bands: block.bands.map((samples) =>
        new DATA_TYPES[dataType].array(area(size)).map((_, index) => samples[first(index)]),
      ),
      masks: mapMasks(
        block.masks,
        (mask) => mask && new Uint8Array(area(size)).map((_, index) => mask[first(index)]),
      ),
    };
  }
  const even = block.width % factor === 0 && block.height % factor === 0;
  if (factor === 2 && even && kernelType(dataType) !== undefined && block.masks.every((mask) => !mask)) {
    return {
      ...size,
      masks: block.masks,
      bands: block.bands.map((samples) => halved(samples, block, dataType)),
    };
  }
  const shift = Math.log2(factor);
  const counts = new Map(
    [...new Set(block.masks)].map((mask) => [mask, sumBoxes(null, mask, block, size, shift)]),
  );
  const bands = block.bands.map((samples, index) => {
    const sums = sumBoxes(
      widen(samples, commonType([dataType, 'FLOAT32'])) as Floats,
      block.masks[index],
      block,
      size,
      shift,
    );
    const count = counts.get(block.masks[index])!;
    for (let i = 0; i < sums.length; i++) sums[i] /= count[i];
    return storeAs(sums, dataType);
  });
  return {
    ...size,
    bands,
    masks: mapMasks(
      block.masks,
      (mask) => mask && new Uint8Array(counts.get(mask)!.map((count) => Math.min(1, count))),
    ),
  };
}

function reduced(source: Raster, factor: number, classes: boolean): Raster {
  if (factor <= 1) return source;
  if (factor > PIECE) return reduced(reduced(source, PIECE, classes), factor / PIECE, classes);
  const piece: Raster = {
    grid: coarsenGrid(source.grid, factor),
    dataType: source.dataType,
    async read({ x, y, width, height }, bands) {
      const window = intersect(
        { x: x * factor, y: y * factor, width: width * factor, height: height * factor },
        whole(source.grid),
      )!;
      return reduceBlock(await source.read(window, bands), factor, source.dataType, classes);
    },
  };
  return {
    ...piece,
    read: (window, bands) => readInPieces(piece, window, piecesOf(window, square(PIECE / factor)), bands),
  };
}

/** How many of a layer's own pixels span one of `raster`'s. */
export function scaleOf(raster: Raster, { description }: Layer): number {
  const [here, full] = [pixelSize(raster.grid), pixelSize(description.grid)];
  return Math.max(here[0] / full[0], here[1] / full[1]);
}

export function powerOfTwoBelow(scale: number): number {
  return 2 ** Math.max(0, Math.floor(Math.log2(scale * 1.01)));
}

/** A layer with pixels between half of `scale` and `scale` times its own: an overview, averaged further where there is none so coarse. */
export function levelOf(layer: Layer, scale: number): Raster {
  const raster = layer.at(scale);
  return reduced(
    raster,
    powerOfTwoBelow(scale / scaleOf(raster, layer)),
    layer.description.palette !== undefined,
  );
}
