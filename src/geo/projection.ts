import proj4 from 'proj4';

export type Point = [x: number, y: number];

/** Gives NaN where a point has no place in the other system. */
export type Transformer = (x: number, y: number) => Point;

/** A map projection alone: to and from degrees east of Greenwich on its own datum. */
export interface Projection {
  name: string;
  geographic: boolean;
  /** The ellipsoid's semi-axes, in metres. */
  a: number;
  b: number;
  metresPerUnit: number;
  /** The false easting and northing, in its own units. */
  origin: Point;
  project: Transformer;
  unproject: Transformer;
}

/** What proj4 keeps on a parsed projection, beyond its declared type. */
interface Parsed {
  projName: string;
  names: string[];
  a: number;
  b: number;
  x0: number;
  y0: number;
  axis: string;
  to_meter?: number;
  from_greenwich?: number;
  forward(point: { x: number; y: number }): { x: number; y: number } | null | undefined;
  inverse(point: { x: number; y: number }): { x: number; y: number } | null | undefined;
}

const RADIAN = Math.PI / 180;

function attempt(
  parsed: Parsed,
  direction: 'forward' | 'inverse',
  x: number,
  y: number,
): { x: number; y: number } {
  try {
    const point = Number.isFinite(x + y) ? parsed[direction]({ x, y }) : undefined;
    if (point && Number.isFinite(point.x) && Number.isFinite(point.y)) return point;
  } catch {
    // Some projections throw, and others give null, for a point outside their domain.
  }
  return { x: NaN, y: NaN };
}

/** Throws whatever proj4 throws for a definition that it cannot use. */
export function createProjection(definition: string): Projection {
  const parsed = new proj4.Proj(definition) as unknown as Parsed;
  const { a, b } = parsed;
  const name = parsed.names.find((alias) => /^[a-z]+$/.test(alias)) ?? parsed.projName;
  const meridian = (parsed.from_greenwich ?? 0) / RADIAN;
  if (parsed.names.includes('longlat')) {
    return {
      name,
      a,
      b,
      geographic: true,
      metresPerUnit: a * RADIAN,
      origin: [0, 0],
      project: (lon, lat) => [lon - meridian, lat],
      unproject: (x, y) => (Math.abs(y) > 90 + 1e-9 ? [NaN, NaN] : [x + meridian, y]),
    };
  }
  const metresPerUnit = parsed.to_meter ?? 1;
  // South-orientated grids count westings and southings.
  const scale = parsed.axis.startsWith('ws') ? -metresPerUnit : metresPerUnit;
  return {
    name,
    a,
    b,
    geographic: false,
    metresPerUnit,
    origin: [parsed.x0 / scale, parsed.y0 / scale],
    project(lon, lat) {
      const { x, y } = attempt(
        parsed,
        'forward',
        (lon - meridian) * RADIAN,
        Math.abs(lat) > 90 ? NaN : lat * RADIAN,
      );
      return [x / scale, y / scale];
    },
    unproject(easting, northing) {
      const { x, y } = attempt(parsed, 'inverse', easting * scale, northing * scale);
      return [x / RADIAN + meridian, y / RADIAN];
    },
  };
}

/** Whether two projections put the same coordinates at the same places, to about a centimetre. */
export function sameProjection(first: Projection, second: Projection): boolean {
  if (
    first.geographic !== second.geographic ||
    Math.abs(first.a - second.a) + Math.abs(first.b - second.b) > 0.01
  ) {
    return false;
  }
  const step = 100_000 / first.metresPerUnit;
  return [1, -2].every((steps) => {
    const [x, y] = [first.origin[0] + steps * step, first.origin[1] + 1.5 * steps * step];
    const [here, there] = [first.unproject(x, y), second.unproject(x, y)];
    return Math.hypot(here[0] - there[0], here[1] - there[1]) < 1e-7;
  });
}
