import {
  area,
  coarsenGrid,
  cropGrid,
  expand,
  inverseOf,
  pixelSize,
  windowOver,
  type Grid,
  type Size,
  type Window,
} from '../../geo/grid.js';
import { bothMasks, mapMasks, maskOfValues, type Mask } from '../block.js';
import { storeAs, widen, type Samples } from '../dataType.js';
import { readPadded, type Layer, type Raster } from '../raster.js';
import { resampled } from '../warp/resample.js';
import {
  averaging,
  interpolating,
  mapImage,
  presharpening,
  ROUNDS,
  sliceMap,
  type Axis,
  type AxisMap,
} from './axis.js';

/** Multispectral pixels round a window: those that the presharpening reaches, and one each to interpolate and to fill. */
const MARGIN = ROUNDS + 3;

/** The multispectral image as it is, where its rows and columns run as the pan's do; else resampled so that they do. */
export function parallelTo(pan: Grid, ms: Layer, ratio: number): Raster {
  const { crs, transform: m } = ms.description.grid;
  const p = pan.transform;
  const parallel =
    crs?.name === pan.crs?.name &&
    [m[2], m[4], p[2], p[4]].every((term) => term === 0) &&
    m[1] * p[1] > 0 &&
    m[5] * p[5] > 0;
  return parallel
    ? ms.at(1)
    : resampled(ms, coarsenGrid(pan, Math.max(1, Math.round(ratio))), { exact: true });
}

function axesOf(fine: Grid, coarse: Grid): Axis[] {
  const origin = inverseOf(coarse.transform)(fine.transform[0], fine.transform[3]);
  return (['width', 'height'] as const).map((side, axis) => ({
    start: origin[axis],
    step: pixelSize(fine)[axis] / pixelSize(coarse)[axis],
    fine: fine[side],
    coarse: coarse[side],
  }));
}

function zeroMasked(samples: Samples, mask: Mask): Float32Array {
  if (!mask) return widen(samples, 'FLOAT32') as Float32Array;
  const values = new Float32Array(samples);
  for (let i = 0; i < values.length; i++) if (mask[i] === 0) values[i] = 0;
  return values;
}

/** NaN becomes the mean of its valid neighbours, or 0, so that interpolation at an edge draws only on valid pixels. */
function filled(values: Float32Array, { width, height }: Size): Float32Array {
  if (!maskOfValues(values)) return values;
  return values.map((value, at) => {
    if (!Number.isNaN(value)) return value;
    const [x, y] = [at % width, Math.floor(at / width)];
    let [sum, count] = [0, 0];
    for (let row = Math.max(0, y - 1); row <= Math.min(height - 1, y + 1); row++) {
      for (let column = Math.max(0, x - 1); column <= Math.min(width - 1, x + 1); column++) {
        if (!Number.isNaN(values[row * width + column]))
          [sum, count] = [sum + values[row * width + column], count + 1];
      }
    }
    return count > 0 ? sum / count : 0;
  });
}

/** The multispectral mask, at the pan pixels' centres. */
function enlargedMask(mask: Mask, [across, down]: Axis[], inner: Window): Mask {
  if (!mask) return null;
  const under = ({ start, step }: Axis, index: number): number => Math.floor(start + (index + 0.5) * step);
  const columns = Int32Array.from({ length: inner.width }, (_, column) => under(across, inner.x + column));
  const out = new Uint8Array(area(inner));
  for (let row = 0; row < inner.height; row++) {
    const from = under(down, inner.y + row) * across.coarse;
    for (let column = 0; column < inner.width; column++)
      out[row * inner.width + column] = mask[from + columns[column]];
  }
  return out;
}

/**
 * Each band is `gain * pan`, plus what that leaves unexplained at the multispectral resolution, interpolated so
 * that its mean over each multispectral pixel is kept. So it averages back to the band, and has the pan's detail.
 */
export function sharpened(ms: Raster, pan: Raster, gainsOf: () => Promise<number[]>): Raster {
  const { dataType } = ms;
  return {
    grid: pan.grid,
    dataType,
    async read(window, bands) {
      const coarse = expand(windowOver(ms.grid, cropGrid(pan.grid, window)), MARGIN);
      const fine = windowOver(pan.grid, cropGrid(ms.grid, coarse));
      const [gains, colour, detail] = await Promise.all([
        gainsOf(),
        readPadded(ms, coarse, bands),
        readPadded(pan, fine, [0]),
      ]);
      const axes = axesOf(cropGrid(pan.grid, fine), cropGrid(ms.grid, coarse));
      const inner = { ...window, x: window.x - fine.x, y: window.y - fine.y };
      const [average, presharpen, interpolate] = [averaging, presharpening, interpolating].map(
        (make) => axes.map(make) as [AxisMap, AxisMap],
      );

      const panValues = zeroMasked(detail.bands[0], detail.masks[0]);
      const panMeans = mapImage(panValues, fine.width, ...average);
      const cover = detail.masks[0] && mapImage(new Float32Array(detail.masks[0]), fine.width, ...average);
      const panMask =
        detail.masks[0] &&
        new Uint8Array(area(window)).map(
          (_, at) =>
            detail.masks[0]![
              (inner.y + Math.floor(at / window.width)) * fine.width + inner.x + (at % window.width)
            ],
        );

      const planes = bands.map((band, index) => {
        const [gain, mask, rest] = [gains[band], colour.masks[index], new Float32Array(colour.bands[index])];
        for (let i = 0; i < rest.length; i++)
          rest[i] = mask?.[i] === 0 ? NaN : rest[i] - (gain * panMeans[i]) / (cover ? cover[i] : 1);
        const corrected = mapImage(filled(rest, coarse), coarse.width, ...presharpen);
        const [across, down] = [
          sliceMap(interpolate[0], inner.x, inner.width),
          sliceMap(interpolate[1], inner.y, inner.height),
        ];
        const addend = { values: panValues, gain, first: inner.y * fine.width + inner.x, stride: fine.width };
        return storeAs(mapImage(corrected, coarse.width, across, down, addend), dataType);
      });
      return {
        width: window.width,
        height: window.height,
        bands: planes,
        masks: mapMasks(colour.masks, (mask) => bothMasks(enlargedMask(mask, axes, inner), panMask)),
      };
    },
  };
}
