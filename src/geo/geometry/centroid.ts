import type { Geometry, Position } from 'geojson';
import { partsOf } from './parts.js';

/** The centre of mass on the plane: of the areas, else of the lines, else of the points, as GEOS has it. */
export function centroidOf(geometry: Geometry): Position {
  if (geometry.type === 'Point') return geometry.coordinates;
  const { points, lines, polygons } = partsOf(geometry);
  // Sums are taken from a nearby origin, or a small parcel's area drowns in the rounding of its coordinates.
  const [x0, y0] = polygons[0]?.[0][0] ?? lines[0]?.[0] ?? points[0];
  let [sumX, sumY, weight] = [0, 0, 0];

  for (const rings of polygons) {
    for (const ring of rings) {
      let [x, y, area] = [0, 0, 0];
      for (let i = 1; i < ring.length; i++) {
        const ax = ring[i - 1][0] - x0;
        const ay = ring[i - 1][1] - y0;
        const bx = ring[i][0] - x0;
        const by = ring[i][1] - y0;
        const cross = ax * by - bx * ay;
        x += (ax + bx) * cross;
        y += (ay + by) * cross;
        area += cross;
      }
      const sign = Math.sign(area) * (ring === rings[0] ? 1 : -1);
      sumX += (sign * x) / 3;
      sumY += (sign * y) / 3;
      weight += sign * area;
    }
  }
  if (weight > 0) return [x0 + sumX / weight, y0 + sumY / weight];

  [sumX, sumY, weight] = [0, 0, 0];
  const paths = [...polygons.flat(), ...lines];
  for (const path of paths) {
    for (let i = 1; i < path.length; i++) {
      const [a, b] = [path[i - 1], path[i]];
      const length = Math.hypot(b[0] - a[0], b[1] - a[1]);
      sumX += ((a[0] + b[0]) / 2 - x0) * length;
      sumY += ((a[1] + b[1]) / 2 - y0) * length;
      weight += length;
    }
  }
  if (weight > 0) return [x0 + sumX / weight, y0 + sumY / weight];

  const all = [...points, ...paths.map((path) => path[0])];
  return [0, 1].map((axis) => all.reduce((sum, point) => sum + point[axis], 0) / all.length);
}
