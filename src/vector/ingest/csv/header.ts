import { badSource } from '../../../base/errors.js';
import { looseName, type Mapping, type Target } from '../mapping.js';

/** Where a row's geometry is: in one column of WKT or GeoJSON, or in two of coordinates. */
export type GeometryColumns = { geometry: number } | { x: number; y: number; areLonLat: boolean };

const SHAPE_TEXT =
  /^(SRID=\d+;\s*)?((MULTI)?(POINT|LINESTRING|POLYGON)|GEOMETRYCOLLECTION)\s*(Z?M?\s*\(|EMPTY)|^\{.*"coordinates"/is;
const SHAPE_NAME = /^(the )?(wkt|geom|geometry|geojson|wkt geom|geom wkt|geometry wkt)$/;

/** Spellings of a pair of columns, the surest first. They are matched against `wordsOf` a heading. */
const LON =
  'lon|lng|long|longitude|longitud|longitudine|langengrad|laengengrad|lengtegraad|долгота|经度|経度';
const LAT = 'lat|latitude|latitud|latitudine|breitengrad|breedtegraad|широта|纬度|緯度';
const axis = (name: string): RegExp => new RegExp(`^((point|pos|coord|utm) ?)?${name}( ?coord(inate)?)?$`);
const SPELLINGS = [
  { x: new RegExp(`^(${LON})$`), y: new RegExp(`^(${LAT})$`), areLonLat: true },
  { x: new RegExp(`(^| )(${LON})( |$)`), y: new RegExp(`(^| )(${LAT})( |$)`), areLonLat: true },
  { x: axis('x'), y: axis('y'), areLonLat: false },
  { x: /(^| )(easting|rechtswert)( |$)/, y: /(^| )(northing|hochwert)( |$)/, areLonLat: false },
];

/** `decimalLongitude (°)` is `decimal longitude`. */
function wordsOf(heading: string): string {
  return heading
    .slice(0, 200)
    .replace(/\(.*?\)|\[.*?\]/g, '')
    .replace(/(\p{Ll})(\p{Lu})/gu, '$1 $2')
    .normalize('NFKD')
    .toLowerCase()
    .replace(/\p{M}/gu, '')
    .replace(/[^\p{L}]+/gu, ' ')
    .trim();
}

function mapped(cells: string[], mapping: Mapping): GeometryColumns | undefined {
  const place = (target: Target): number => {
    const entry = mapping.columns.find((one) => one.target === target);
    return entry ? cells.findIndex((cell) => looseName(cell) === looseName(entry.column)) : -1;
  };
  const [geometry, x, y] = [place('geometry'), place('longitude'), place('latitude')];
  if (geometry >= 0) return { geometry };
  return x >= 0 && y >= 0 ? { x, y, areLonLat: false } : undefined;
}

function spelled(cells: string[], next: string[], name: string): GeometryColumns | undefined {
  const words = cells.map(wordsOf);
  const shapes = cells.flatMap((_, i) => (SHAPE_TEXT.test(next[i] ?? '') && words[i] ? [i] : []));
  const named = words.findIndex((word, i) => SHAPE_NAME.test(word) && (shapes.includes(i) || !next[i]));
  if (named >= 0) return { geometry: named };
  for (const spelling of SPELLINGS) {
    const [xs, ys] = [spelling.x, spelling.y].map((pattern) =>
      words.flatMap((word, i) => (pattern.test(word) ? [i] : [])),
    );
    if (xs.length === 0 || ys.length === 0 || xs[0] === ys[0]) continue;
    if (xs.length === 1 && ys.length === 1) return { x: xs[0], y: ys[0], areLonLat: spelling.areLonLat };
    throw badSource(
      `${name} has several columns of coordinates: ${[...xs, ...ys].map((i) => cells[i]).join(', ')}. Choose in the mapping, as with ${cells[xs[0]]}=longitude and ${cells[ys[0]]}=latitude.`,
    );
  }
  return shapes.length > 0 && cells.length >= next.length ? { geometry: shapes[0] } : undefined;
}

/** The geometry columns, if `cells` is the header. `next` is the row below it. */
export function geometryColumns(
  cells: string[],
  next: string[],
  mapping: Mapping,
  name: string,
): GeometryColumns | undefined {
  const isMapped = mapping.columns.some(({ target }) =>
    ['geometry', 'longitude', 'latitude'].includes(target),
  );
  return isMapped ? mapped(cells, mapping) : spelled(cells, next, name);
}
