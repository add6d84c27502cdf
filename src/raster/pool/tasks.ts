import type { Size } from '../../geo/grid.js';
import { cogTile } from '../export/cogTile.js';
import { rawRows } from '../export/npy.js';
import { plainTile } from '../export/plainTile.js';
import { hasValidPixel, readPoints, readWindow } from '../inline.js';
import type { Layer } from '../raster.js';
import { renderPicture, renderTile } from '../render/pictures.js';
import { renderPlot } from '../render/plot.js';
import { askPiece, askZones } from '../statistics/gather.js';
import { levelOf } from '../warp/reduce.js';

function levelSize(layer: Layer, { scale }: { scale: number }): Size {
  const { width, height } = levelOf(layer, scale).grid;
  return { width, height };
}

/** All that a pixel thread can be asked to do with an image. */
export const TASKS = {
  window: readWindow,
  points: readPoints,
  hasValidPixel,
  levelSize,
  piece: askPiece,
  zones: askZones,
  tile: renderTile,
  picture: renderPicture,
  plot: renderPlot,
  rawRows,
  plainTile,
  cogTile,
};

export type TaskName = keyof typeof TASKS;
export type ArgumentsOf<Name extends TaskName> = Parameters<(typeof TASKS)[Name]>[1];
export type ResultOf<Name extends TaskName> = Awaited<ReturnType<(typeof TASKS)[Name]>>;
