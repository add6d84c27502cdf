import type { Geometry, Position } from 'geojson';
import { badSource, SwathError } from '../../base/errors.js';
import { parseCrs, WGS84, type Crs } from '../../geo/crs.js';
import { mapPositions, pathsOf } from '../../geo/geometry/parts.js';
import { checkDatumShift, transformer } from '../../geo/transformer.js';
import type { Layer, ReadOptions } from './layer.js';

/** Degrees, about a metre. */
const SAME_PLACE = 1e-5;
/** Degrees. World borders overshoot the edge of the world by rounding, and are brought back to it. */
const OVERSHOOT = 1e-3;

/** How a layer's coordinates become longitude and latitude. */
export interface Placement {
  crs: Crs;
  /** Whether nothing says what they are, so that one which does not fit proves the guess wrong. */
  isGuess: boolean;
  /** Undefined for a geometry that does not land on the globe. */
  place(geometry: Geometry): Geometry | undefined;
  misfit(geometry: Geometry): SwathError;
}

function shortName({ name }: Crs): string {
  return /^\w+\["([^"]+)"/.exec(name)?.[1] ?? name;
}

function ownCrs(layer: Layer, name: string, { mapping, warn }: ReadOptions): Crs | undefined {
  try {
    return layer.crs === undefined ? undefined : parseCrs(layer.crs);
  } catch (error) {
    if (!(error instanceof SwathError)) throw error;
    if (!mapping.crs) throw badSource(`${name}: ${error.message} You can set vector.crs in the mapping.`);
    warn(`${name} names a CRS that is not understood. The mapping's ${mapping.crs} was used.`);
    return undefined;
  }
}

function agree(a: Crs, b: Crs, [x, y]: Position): boolean {
  const [here, there] = [a, b].map((crs) => transformer(crs, WGS84)(x, y));
  return a.name === b.name || Math.hypot(here[0] - there[0], here[1] - there[1]) < SAME_PLACE;
}

function isOnGlobe(position: Position): boolean {
  return Math.abs(position[0]) <= 180 && Math.abs(position[1]) <= 90;
}

function toEdge(degrees: number, edge: number): number {
  const past = Math.abs(degrees) - edge;
  return past > 0 && past < OVERSHOOT ? Math.sign(degrees) * edge : degrees;
}

/** The mapping's CRS, else the file's own, else longitude and latitude. `sample` is one of its geometries. */
export function placementOf(layer: Layer, name: string, sample: Geometry, options: ReadOptions): Placement {
  const { mapping, warn } = options;
  const own = ownCrs(layer, name, options);
  const crs = mapping.crs ? parseCrs(mapping.crs) : (own ?? WGS84);
  if (own && !agree(own, crs, pathsOf(sample)[0][0])) {
    warn(
      `${name} says that it is in ${shortName(own)}, but the mapping says ${shortName(crs)}. The mapping's was used.`,
    );
  }
  const isGuess = !mapping.crs && !own && !layer.impliesLonLat;
  if (isGuess)
    warn(`${name} names no CRS, so its coordinates were taken as longitude and latitude (EPSG:4326).`);
  const caution = checkDatumShift(crs, WGS84);
  if (caution) warn(caution);

  const transform = transformer(crs, WGS84);
  function move(position: Position): Position {
    const [lon, lat] = transform(position[0], position[1]);
    const moved = [toEdge(lon, 180), toEdge(lat, 90)];
    if (position.length > 2) moved.push(position[2]);
    return moved;
  }
  const fits = (geometry: Geometry): boolean => pathsOf(geometry).every((path) => path.every(isOnGlobe));
  return {
    crs,
    isGuess,
    place(geometry) {
      if (crs.name === WGS84.name && fits(geometry)) return geometry;
      const placed = mapPositions(geometry, move);
      return fits(placed) ? placed : undefined;
    },
    misfit(geometry) {
      const [x, y] = pathsOf(geometry)
        .flat()
        .find((position) => !isOnGlobe(move(position)))!;
      if (!crs.geographic)
        return badSource(`(${x}, ${y}) is not a place in ${shortName(crs)}. Check the CRS.`);
      const remedy =
        Math.abs(x) <= 90 && Math.abs(y) <= 180
          ? 'Are the two swapped?'
          : 'Name the CRS in the mapping, as in vector.crs=EPSG:32633, or add a .prj.';
      const cause = isGuess ? `${name} names no CRS, and ` : '';
      return badSource(`${cause}(${x}, ${y}) is not a longitude and a latitude. ${remedy}`);
    },
  };
}
