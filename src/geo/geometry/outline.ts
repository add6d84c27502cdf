import type { Geometry, Position } from 'geojson';
import { boundsOfPaths, boxesMeet, type BBox } from './bounds.js';
import { jts } from './jts.js';
import { partsOf } from './parts.js';

/** A point is an edge of no length. `polygon` numbers the polygon that it bounds, or is -1. */
export interface Edge {
  a: Position;
  b: Position;
  polygon: number;
  box: BBox;
}

interface Branch {
  box: BBox;
  children: (Branch | Edge)[];
}

const FAN_OUT = 8;

/** 1 where c lies left of the line from a to b, -1 right, and 0 on it. */
function side(a: Position, b: Position, c: Position): number {
  const left = (b[0] - a[0]) * (c[1] - a[1]);
  const right = (b[1] - a[1]) * (c[0] - a[0]);
  if (Math.abs(left - right) >= 1e-15 * (Math.abs(left) + Math.abs(right))) return Math.sign(left - right);
  const precise = jts<{ index(...points: { x: number; y: number }[]): number }>('algorithm/Orientation');
  return precise.index(...[a, b, c].map(([x, y]) => ({ x, y })));
}

function edge(a: Position, b: Position, polygon = -1): Edge {
  const box: BBox = [Math.min(a[0], b[0]), Math.min(a[1], b[1]), Math.max(a[0], b[0]), Math.max(a[1], b[1])];
  return { a, b, polygon, box };
}

/** Neighbours along a path are neighbours in space, so edges are grouped in the order they come. */
function tree(nodes: (Branch | Edge)[]): Branch | Edge {
  if (nodes.length === 1) return nodes[0];
  const branches: Branch[] = [];
  for (let start = 0; start < nodes.length; start += FAN_OUT) {
    const children = nodes.slice(start, start + FAN_OUT);
    branches.push({ box: boundsOfPaths(children.map(({ box }) => [box, [box[2], box[3]]])), children });
  }
  return tree(branches);
}

function some(node: Branch | Edge, box: BBox, test: (edge: Edge) => boolean): boolean {
  if (!boxesMeet(node.box, box)) return false;
  return 'children' in node ? node.children.some((child) => some(child, box, test)) : test(node);
}

/** A geometry's edges, indexed. A polygon's inside goes by the even-odd rule, so its rings may cross. */
export class Outline {
  readonly edges: Edge[] = [];
  /** The first position of each point, line and ring. */
  readonly starts: Position[] = [];
  private readonly root: Branch | Edge;

  constructor(readonly geometry: Geometry) {
    const { points, lines, polygons } = partsOf(geometry);
    const add = (path: Position[], polygon?: number): void => {
      this.starts.push(path[0]);
      for (let i = 1; i < path.length; i++) this.edges.push(edge(path[i - 1], path[i], polygon));
    };
    for (const point of points) add([point, point]);
    for (const line of lines) add(line);
    polygons.forEach((rings, polygon) => rings.forEach((ring) => add(ring, polygon)));
    this.root = tree(this.edges);
  }

  get box(): BBox {
    return this.root.box;
  }

  /** Whether `test` holds for any edge whose bounds meet `box`. */
  someEdge(box: BBox, test: (edge: Edge) => boolean = () => true): boolean {
    return some(this.root, box, test);
  }

  /** Whether any edge passes through the box, and not just its bounds. */
  enters(box: BBox): boolean {
    return this.someEdge(box, ({ a, b }) => {
      // The two corners that lie furthest to either side of the edge.
      const [low, high] = b[0] > a[0] === b[1] > a[1] ? [box[3], box[1]] : [box[1], box[3]];
      return side(a, b, [box[0], low]) * side(a, b, [box[2], high]) <= 0;
    });
  }

  touches({ a, b, box }: Edge): boolean {
    return this.someEdge(
      box,
      (own) =>
        side(a, b, own.a) * side(a, b, own.b) <= 0 && side(own.a, own.b, a) * side(own.a, own.b, b) <= 0,
    );
  }

  /** For a point that is on no edge: whether it is inside a polygon. */
  encloses(point: Position): boolean {
    const [x, y] = point;
    const odd = new Set<number>();
    this.someEdge([x, y, Infinity, y], ({ a, b, polygon }) => {
      const crossed = polygon >= 0 && a[1] > y !== b[1] > y && side(a, b, point) === (b[1] > a[1] ? 1 : -1);
      if (crossed && !odd.delete(polygon)) odd.add(polygon);
      return false;
    });
    return odd.size > 0;
  }

  holds(point: Position): boolean {
    return this.encloses(point) || this.touches(edge(point, point));
  }
}
