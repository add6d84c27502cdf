import { epsgCodeOf, type Crs } from '../../geo/crs.js';
import { IDENTITY, inverseOf } from '../../geo/grid.js';
import type { Description } from '../description.js';
import { TAG } from '../tiff/directories.js';
import { KEY, MODEL, USER_DEFINED, WKT_PREFIX } from '../tiff/geoKeys.js';
import type { Field } from './encodeDirectories.js';

const PIXEL_IS_AREA = 1;

/** A PROJ string travels inside WKT, in the extension that GDAL reads it from. */
function wktOf({ name, datum, geographic, metresPerUnit }: Crs): string {
  if (!name.startsWith('+')) return name;
  const [a, second] = datum.ellipsoid.split(' ').map((term) => Number(term.split('=')[1]));
  const flattening = datum.ellipsoid.includes('+rf') ? second : a === second ? 0 : a / (a - second);
  const base = `DATUM["unknown",SPHEROID["unknown",${a},${flattening}]],PRIMEM["Greenwich",0],UNIT["degree",0.0174532925199433]`;
  const extension = `EXTENSION["PROJ4","${name}"]`;
  if (geographic) return `GEOGCS["unknown",${base},${extension}]`;
  return `PROJCS["unknown",GEOGCS["unknown",${base}],PROJECTION["custom_proj4"],UNIT["unknown",${metresPerUnit}],${extension}]`;
}

function geoKeyFields(crs: Crs): Field[] {
  const code = epsgCodeOf(crs);
  const directory = (...keys: number[][]): Field => [
    TAG.GeoKeyDirectory,
    Uint16Array.from([1, 1, 0, keys.length, ...keys.flat()]),
  ];
  const raster = [KEY.Raster, 0, 1, PIXEL_IS_AREA];
  if (code !== undefined && code < USER_DEFINED) {
    const [model, key] = crs.geographic
      ? [MODEL.geographic, KEY.Geographic]
      : [MODEL.projected, KEY.Projected];
    return [directory([KEY.Model, 0, 1, model], raster, [key, 0, 1, code])];
  }
  const citation = `${WKT_PREFIX}${wktOf(code === undefined ? crs : { ...crs, name: crs.definition })}|`;
  return [
    directory([KEY.Model, 0, 1, USER_DEFINED], raster, [
      KEY.ProjectedCitation,
      TAG.GeoAsciiParams,
      Buffer.byteLength(citation),
      0,
    ]),
    [TAG.GeoAsciiParams, citation],
  ];
}

/** The tags that say where an image is. */
export function placeFields({ grid, model }: Description): Field[] {
  const t = grid.transform;
  // A sensor model is in the coordinates of the raw grid, which a crop or a resize has moved.
  const toPixel = inverseOf(t);
  if (!grid.crs && model?.kind === 'points') {
    const ties = model.pixels.flatMap((pixel, index) => [...toPixel(...pixel), 0, ...model.places[index], 0]);
    return [[TAG.ModelTiepoint, Float64Array.from(ties)], ...geoKeyFields(model.crs)];
  }
  if (!grid.crs && model?.kind === 'rpc') {
    const [[line, sample, ...offsets], [lines, samples, ...scales]] = [model.offsets, model.scales];
    const [x, y] = toPixel(sample + 0.5, line + 0.5);
    return [
      [
        TAG.Rpc,
        Float64Array.of(
          -1,
          -1,
          y - 0.5,
          x - 0.5,
          ...offsets,
          lines / t[5],
          samples / t[1],
          ...scales,
          ...model.polynomials.flat(),
        ),
      ],
    ];
  }
  const keys = grid.crs ? geoKeyFields(grid.crs) : [];
  if (!grid.crs && t.every((term, index) => term === IDENTITY[index])) return [];
  if (t[2] !== 0 || t[4] !== 0 || t[5] > 0)
    return [
      [
        TAG.ModelTransformation,
        Float64Array.of(t[1], t[2], 0, t[0], t[4], t[5], 0, t[3], 0, 0, 0, 0, 0, 0, 0, 1),
      ],
      ...keys,
    ];
  return [
    [TAG.ModelPixelScale, Float64Array.of(t[1], -t[5], 0)],
    [TAG.ModelTiepoint, Float64Array.of(0, 0, 0, t[0], t[3], 0)],
    ...keys,
  ];
}
