import type { Geometry, Position } from 'geojson';
import { boundsOfPaths, boxGeometry, type BBox } from '../../geo/geometry/bounds.js';
import { clipLine, clipRing } from '../../geo/geometry/clip.js';
import { mapPositions, partsOf, pathsOf, signedArea } from '../../geo/geometry/parts.js';
import { simplify } from '../../geo/geometry/simplify.js';
import { BUFFER, EXTENT } from './address.js';

/** In tile units, of which a 512-pixel tile has 8 to a pixel. */
const TOLERANCE = 2;
const SPECK = 8;

const WINDOW: BBox = [-BUFFER, -BUFFER, EXTENT + BUFFER, EXTENT + BUFFER];

/** As the specification numbers them: points, lines, and rings. */
export type TileShape = { type: 1; geometry: Position[] } | { type: 2 | 3; geometry: Position[][] };

function snapped(path: Position[]): Position[] {
  return simplify(path, TOLERANCE)
    .map(([x, y]) => [Math.round(x), Math.round(y)])
    .filter(([x, y], i, all) => i === 0 || x !== all[i - 1][0] || y !== all[i - 1][1]);
}

/** The specification wants a shell's area positive and a hole's negative. */
function tileRings(polygon: Position[][]): Position[][] {
  const rings = polygon.map((ring) => snapped(ring));
  const areas = rings.map((ring) => (ring.length < 4 ? 0 : signedArea(ring)));
  if (areas[0] === 0) return [];
  return rings.flatMap((ring, i) =>
    areas[i] === 0 ? [] : [areas[i] > 0 === (i === 0) ? ring : ring.toReversed()],
  );
}

/** A pixel's square in place of shapes too small to draw, which would otherwise vanish as the map zooms out. */
function speck(paths: Position[][]): Position[][] {
  if (!paths.some((path) => path.length > 0)) return [];
  const [x, y] = boundsOfPaths(paths).map(Math.round);
  return pathsOf(boxGeometry([x, y, x + SPECK, y + SPECK]));
}

/** What falls in a tile of a geometry in degrees: at most one shape of each dimension. */
export function tileShapes(geometry: Geometry, project: (position: Position) => Position): TileShape[] {
  const parts = partsOf(mapPositions(geometry, project));
  const points = parts.points.flatMap((point) => clipLine([point], WINDOW)).flatMap(snapped);
  const clippedLines = parts.lines.flatMap((line) => clipLine(line, WINDOW));
  const clippedPolygons = parts.polygons.map((rings) => rings.map((ring) => clipRing(ring, WINDOW)));
  const lines = clippedLines.map(snapped).filter((line) => line.length > 1);
  const rings = clippedPolygons.flatMap(tileRings);
  const shapes: TileShape[] = [
    { type: 1, geometry: [...new Map(points.map((point) => [point.join(), point])).values()] },
    { type: 2, geometry: lines.length > 0 ? lines : speck(clippedLines).map((square) => square.slice(0, 2)) },
    { type: 3, geometry: rings.length > 0 ? rings : speck(clippedPolygons.flat()) },
  ];
  return shapes.filter((shape) => shape.geometry.length > 0);
}
