import type { Geometry } from 'geojson';
import { badInput } from '../../base/errors.js';
import { pathsOf } from './parts.js';

/** Degrees. Real files, such as world borders, overshoot the edge of the world by rounding. */
const OVERSHOOT = 1e-6;

function hint(x: number, y: number): string {
  if (Math.abs(x) <= 90 && Math.abs(y) <= 180) return 'Longitude comes first: are the axes swapped?';
  if (Math.abs(x) <= 360 && Math.abs(y) <= 90) {
    return 'Longitudes run from -180 to 180: cut a shape that crosses the antimeridian in two.';
  }
  return 'It looks projected: reproject it to EPSG:4326.';
}

/** Refuses a geometry whose coordinates cannot be longitude and latitude, and guesses why. */
export function checkLonLat(geometry: Geometry): void {
  for (const path of pathsOf(geometry)) {
    for (let i = 0; i < path.length; i++) {
      const x = path[i][0];
      const y = path[i][1];
      if (Math.abs(x) <= 180 + OVERSHOOT && Math.abs(y) <= 90 + OVERSHOOT) continue;
      throw badInput(`[${x}, ${y}] is out of range for longitude and latitude. ${hint(x, y)}`);
    }
  }
}
