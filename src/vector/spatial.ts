import type { Geometry } from 'geojson';
import { badInput } from '../base/errors.js';
import {
  boundsOf,
  boxGeometry,
  checkLonLatBox,
  lonLatBounds,
  splitBox,
  type BBox,
} from '../geo/geometry/bounds.js';
import { circleBoxes, type Circle } from '../geo/geometry/distance.js';
import { checkLonLat } from '../geo/geometry/lonLat.js';
import type { Dialect, Relation } from '../store/dialect.js';
import { and, double, FALSE, not, or, sql, type Sql } from '../store/sql.js';

export type SpatialRelation = Relation | 'DISJOINT';

/** Whether an item's bounds meet any of the boxes. */
export function boundsMeet(boxes: BBox[], dialect: Dialect): Sql {
  return or(
    boxes.map((box) => {
      const [west, south, east, north] = box.map(double);
      const meets = sql`min_x <= ${east} AND max_x >= ${west} AND min_y <= ${north} AND max_y >= ${south}`;
      return and([dialect.mayMeetBox(box), meets]);
    }),
  );
}

export function boundsWithin(box: BBox): Sql {
  const [west, south, east, north] = box.map(double);
  return sql`(min_x >= ${west} AND max_x <= ${east} AND min_y >= ${south} AND max_y <= ${north})`;
}

function boundsCover(box: BBox): Sql {
  const [west, south, east, north] = box.map(double);
  return sql`(min_x <= ${west} AND max_x >= ${east} AND min_y <= ${south} AND max_y >= ${north})`;
}

/** The exact test runs only on the rows whose bounds neither rule them out nor, by `settled`, in. */
function narrowed(possible: Sql, settled: Sql, exact: Sql): Sql {
  return and([possible, sql`CASE WHEN ${settled} THEN TRUE WHEN ${possible} THEN ${exact} END`]);
}

function related(
  relation: SpatialRelation,
  shape: Geometry,
  boxes: BBox[],
  inside: Sql,
  dialect: Dialect,
): Sql {
  if (relation === 'DISJOINT') return not(related('INTERSECTS', shape, boxes, inside, dialect));
  const meets = boundsMeet(boxes, dialect);
  const exact = dialect.relates(relation, shape);
  if (relation === 'INTERSECTS') return narrowed(meets, inside, exact);
  if (relation === 'WITHIN') return narrowed(and([meets, boundsWithin(boundsOf(shape))]), inside, exact);
  return narrowed(and([meets, boundsCover(boundsOf(shape))]), FALSE, exact);
}

export function boxCondition(box: BBox, relation: SpatialRelation, dialect: Dialect): Sql {
  checkLonLatBox(box);
  const boxes = splitBox(box);
  return related(relation, boxGeometry(box), boxes, or(boxes.map(boundsWithin)), dialect);
}

export function shapeCondition(shape: Geometry, relation: SpatialRelation, dialect: Dialect): Sql {
  checkLonLat(shape);
  return related(relation, shape, splitBox(lonLatBounds(shape)), FALSE, dialect);
}

export function circleCondition(circle: Circle, dialect: Dialect): Sql {
  checkLonLat({ type: 'Point', coordinates: [circle.lon, circle.lat] });
  if (!(circle.meters >= 0)) throw badInput(`"near" has ${circle.meters} meters. A distance is 0 or more.`);
  return narrowed(boundsMeet(circleBoxes(circle), dialect), FALSE, dialect.meetsCircle(circle));
}
