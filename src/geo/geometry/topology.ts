import type { Geometry, Position } from 'geojson';
import { jts } from './jts.js';
import { Outline } from './outline.js';
import { partsOf } from './parts.js';

/** A geometry of JSTS. */
interface Shape {
  isEmpty(): boolean;
}

interface Polygonizer {
  add(lines: Shape): void;
  getPolygons(): { toArray(): Shape[] };
}

/** A geometry as valid shapes of one dimension each, which is all that JSTS can relate. */
interface Sound {
  area: Shape;
  lines: Shape;
}

function read(geometry: Geometry): Shape {
  return new (jts<new () => { read(json: Geometry): Shape }>('io/GeoJSONReader'))().read(geometry);
}

function union(shapes: Shape[]): Shape {
  if (shapes.length === 0) return read({ type: 'MultiPoint', coordinates: [] });
  const factory = new (jts<new () => { createGeometryCollection(all: Shape[]): Shape }>(
    'geom/GeometryFactory',
  ))();
  const operation = jts<{ union(shape: Shape): Shape }>('operation/union/UnaryUnionOp');
  return operation.union(factory.createGeometryCollection(shapes));
}

/** The pieces that a self-intersecting polygon's rings cut out, and that lie inside it. */
function faces(rings: Position[][]): Shape[] {
  const polygonizer = new (jts<new () => Polygonizer>('operation/polygonize/Polygonizer'))();
  polygonizer.add(union([read({ type: 'MultiLineString', coordinates: rings })]));
  const outline = new Outline({ type: 'Polygon', coordinates: rings });
  const interior = jts<{ getInteriorPoint(face: Shape): { x: number; y: number } }>(
    'algorithm/InteriorPointArea',
  );
  return polygonizer
    .getPolygons()
    .toArray()
    .filter((face) => {
      const { x, y } = interior.getInteriorPoint(face);
      return outline.encloses([x, y]);
    });
}

const repaired = new WeakMap<Geometry, Sound>();

function sound(geometry: Geometry): Sound {
  if (repaired.has(geometry)) return repaired.get(geometry)!;
  const { lines, polygons } = partsOf(geometry);
  const validity = jts<{ isValid(shape: Shape): boolean }>('operation/valid/IsValidOp');
  const areas = polygons.flatMap((rings) => {
    const polygon = read({ type: 'Polygon', coordinates: rings });
    if (validity.isValid(polygon)) return [polygon];
    const pieces = faces(rings);
    if (pieces.length === 0) lines.push(...rings);
    return pieces;
  });
  const long = lines.filter((line) => line.some(([x, y]) => x !== line[0][0] || y !== line[0][1]));
  const result = { area: union(areas), lines: read({ type: 'MultiLineString', coordinates: long }) };
  repaired.set(geometry, result);
  return result;
}

/** Whether `outer` covers the areas and lines of `inner`, by full topology. Points are left to the caller. */
export function coversByTopology(outer: Geometry, inner: Geometry): boolean {
  const [a, b] = [sound(outer), sound(inner)];
  const relate = jts<{ relate(a: Shape, b: Shape): { isCovers(): boolean } }>('operation/relate/RelateOp');
  const covers = (whole: Shape, part: Shape): boolean =>
    part.isEmpty() || (!whole.isEmpty() && relate.relate(whole, part).isCovers());
  if (!covers(a.area, b.area)) return false;
  if (covers(a.area, b.lines) || covers(a.lines, b.lines)) return true;
  if (a.area.isEmpty() || a.lines.isEmpty()) return false;
  const overlay = jts<{ difference(a: Shape, b: Shape): Shape }>('operation/overlay/OverlayOp');
  return covers(a.lines, overlay.difference(b.lines, a.area));
}
