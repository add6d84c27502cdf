import type { Outline } from './outline.js';
import { coversByTopology } from './topology.js';

function edgesTouch(a: Outline, b: Outline): boolean {
  const [small, large] = a.edges.length < b.edges.length ? [a, b] : [b, a];
  return large.someEdge(small.box) && small.edges.some((edge) => large.touches(edge));
}

/** Whether they share any point, on the plane. */
export function intersects(a: Outline, b: Outline): boolean {
  return (
    edgesTouch(a, b) ||
    a.starts.some((start) => b.encloses(start)) ||
    b.starts.some((start) => a.encloses(start))
  );
}

/** Whether no point of `inner` lies outside `outer`, on the plane. */
export function covers(outer: Outline, inner: Outline): boolean {
  if (edgesTouch(outer, inner)) {
    if (!inner.edges.every(({ a, b }) => outer.holds(a) && outer.holds(b))) return false;
  } else {
    if (!inner.starts.every((start) => outer.encloses(start))) return false;
    // Unless `inner` surrounds a ring of `outer`, which may be a hole.
    if (!outer.starts.some((start) => inner.encloses(start))) return true;
  }
  return coversByTopology(outer.geometry, inner.geometry);
}
