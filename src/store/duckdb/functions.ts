import type {
  DuckDBConnection,
  DuckDBScalarFunction as ScalarFunction,
  DuckDBType,
  DuckDBValue,
} from '@duckdb/node-api';
import { LRUCache } from 'lru-cache';
import type { BBox } from '../../geo/geometry/bounds.js';
import { holdsPoint, meetsCircle } from '../../geo/geometry/distance.js';
import { Outline } from '../../geo/geometry/outline.js';
import { covers, intersects } from '../../geo/geometry/relate.js';
import { decodeWkb } from '../../geo/geometry/wkb.js';
import { BOOLEAN, DOUBLE, DuckDBScalarFunction, VARCHAR } from './driver.js';

/** `outline` decodes the item's geometry, which is best avoided where its bounds settle the matter. */
type Test = (bounds: BBox, outline: () => Outline) => boolean;

/** A function of an item's bounds and shape, and then of constants, from which `prepare` makes the test. */
function predicate(
  name: string,
  constantTypes: DuckDBType[],
  prepare: (constants: DuckDBValue[]) => Test,
): ScalarFunction {
  return DuckDBScalarFunction.create({
    name,
    parameterTypes: [DOUBLE, DOUBLE, DOUBLE, DOUBLE, VARCHAR, ...constantTypes],
    returnType: BOOLEAN,
    mainFunction(_info, input, output) {
      if (input.rowCount === 0) return;
      const test = prepare(constantTypes.map((_, index) => input.getColumnVector(5 + index).getItem(0)));
      const [minX, minY, maxX, maxY, shape] = [0, 1, 2, 3, 4].map((index) => input.getColumnVector(index));
      for (let row = 0; row < input.rowCount; row++) {
        const bounds = [minX.getItem(row), minY.getItem(row), maxX.getItem(row), maxY.getItem(row)] as BBox;
        const result = test(bounds, () => new Outline(decodeWkb(shape.getItem(row) as string)));
        output.setItem(row, result);
      }
      output.flush();
    },
  });
}

/** DuckDB's spatial extension is not on npm, so exact geometry is ours. */
export function registerFunctions(connection: DuckDBConnection): void {
  const shapes = new LRUCache<string, Outline>({
    maxSize: 8_000_000,
    sizeCalculation: (_, wkb) => wkb.length + 10_000,
    memoMethod: (wkb) => new Outline(decodeWkb(wkb)),
  });

  connection.registerScalarFunction(
    predicate('swath_relates', [VARCHAR, VARCHAR], ([relation, wkb]) => {
      const shape = shapes.memo(wkb as string);
      return (bounds, outline) => {
        if (relation === 'CONTAINS') return covers(outline(), shape);
        if (!shape.enters(bounds)) return shape.encloses(bounds);
        return relation === 'WITHIN' ? covers(shape, outline()) : intersects(shape, outline());
      };
    }),
  );

  connection.registerScalarFunction(
    predicate('swath_meets_circle', [DOUBLE, DOUBLE, DOUBLE], (constants) => {
      const [lon, lat, meters] = constants as number[];
      const circle = { lon, lat, meters };
      return ([minX, minY, maxX, maxY], outline) => {
        // Metres: no point of the item is further than this from a corner of its bounds.
        const slack = (maxX - minX + (maxY - minY)) * 111_200;
        if (holdsPoint({ lon, lat, meters: meters - slack }, [minX, minY])) return true;
        if (!holdsPoint({ lon, lat, meters: meters + slack }, [minX, minY])) return false;
        return meetsCircle(outline(), circle);
      };
    }),
  );
}
