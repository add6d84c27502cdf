import { badSource, type SwathError } from '../../base/errors.js';
import { toItem, type ItemDefaults } from '../feature.js';
import type { Item } from '../item.js';
import { ColumnMapper } from './columns.js';
import { rejection, type LayerFiles, type ReadOptions, type Rejection, type Share } from './layer.js';
import { placementOf, type Placement } from './placement.js';

export interface ItemBatch {
  items: Item[];
  rejected: Rejection[];
}

/** A layer's rows as items. A row's id is `idPrefix` and its number, so reading it again gives the same ids. */
export async function* layerItems(
  files: LayerFiles,
  idPrefix: string,
  defaults: ItemDefaults,
  options: ReadOptions & { share?: Share },
): AsyncGenerator<ItemBatch> {
  const layer = await files.open(options);
  const mapper = new ColumnMapper(layer, files.name, options);
  let placement: Placement | undefined;
  let firstMisfit: SwathError | undefined;
  let [fits, misfits] = [0, 0];

  for await (const rows of layer.rows(options.share)) {
    await mapper.prepare(rows);
    const batch: ItemBatch = { items: [], rejected: [] };
    for (const row of rows) {
      if ('reason' in row) {
        batch.rejected.push(row);
        continue;
      }
      if (!placement) {
        placement = placementOf(layer, files.name, row.geometry, options);
        defaults = { ...defaults, originalCrs: placement.crs.name };
      }
      const geometry = placement.place(row.geometry);
      if (!geometry) {
        const misfit = placement.misfit(row.geometry);
        if (placement.isGuess) throw misfit;
        [firstMisfit, misfits] = [firstMisfit ?? misfit, misfits + 1];
        batch.rejected.push(rejection(row.row, misfit));
        continue;
      }
      fits++;
      try {
        const { id, properties } = mapper.feature(row, idPrefix + String(row.row).padStart(8, '0'));
        batch.items.push(toItem({ id, geometry, properties }, defaults));
      } catch (error) {
        batch.rejected.push(rejection(row.row, error));
      }
    }
    yield batch;
  }
  // A few misfits are slips. So many mean a wrong CRS, and then the rows that fit are misplaced too.
  if (misfits > fits)
    throw badSource(`Most rows of ${files.name} lie off the globe. ${firstMisfit!.message}`);
  mapper.warnOfMissing();
}
