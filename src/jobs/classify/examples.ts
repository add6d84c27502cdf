import { badInput } from '../../base/errors.js';
import { didYouMean } from '../../base/suggest.js';
import { extractFeatures } from '../../learn/features/extract.js';
import type { FeatureSet } from '../../learn/features/featureSet.js';
import type { Image } from '../../raster/graph/image.js';
import type { Filter } from '../../vector/filter.js';
import type { Item } from '../../vector/item.js';
import type { ItemStore } from '../../vector/store.js';
import type { Imagery } from '../imagery.js';
import type { Work } from '../job.js';
import { Skipped } from '../skipped.js';

export interface Example {
  item: Item;
  features: Float32Array;
  /** Empty where no label was asked for. */
  label: string;
}

/** The value of an attribute, or else of a standard property, as a class's name. */
function labelOf(item: Item, name: string): string {
  const attribute = name.replace(/^attributes\./, '');
  const standard: Record<string, unknown> = {
    name: item.name,
    text: item.text,
    source: item.source,
    item_type: item.itemType[0],
  };
  const value = Object.hasOwn(item.attributes, attribute) ? item.attributes[attribute] : standard[name];
  return ['string', 'number', 'boolean'].includes(typeof value) ? String(value).trim() : '';
}

/** The items that a filter matches, each with its features on an image. */
export class Examples {
  readonly skipped = new Skipped();
  used = 0;

  constructor(
    private readonly parts: { items: ItemStore; imagery: Imagery },
    private readonly source: { image: Image; set: FeatureSet; filter: Filter; label?: string },
  ) {}

  /** Throws at the end if there were none, and says why. */
  async *batches(work: Work): AsyncGenerator<Example[]> {
    const { image, set, filter, label } = this.source;
    const { caller, signal } = work;
    const total = await this.parts.items.count(filter, caller, signal);
    if (total === 0)
      throw badInput(`No item matches ${JSON.stringify(filter)}. Try the filter in vectorItems.`);
    const pixels = this.parts.imagery.pixels(signal);
    let [seen, attributes] = [0, [] as string[]];
    // From north to south, so that a batch reads a band of tiles and not all of them.
    for await (const items of this.parts.items.scan({ filter, sort: 'max_y:desc' }, caller, signal)) {
      const isLabelled = (item: Item): boolean => label === undefined || labelOf(item, label) !== '';
      for (const item of items) if (!isLabelled(item)) this.skipped.add(item.id, 'unlabelled');
      const wanted = items.filter(isLabelled);
      const rows = await extractFeatures(pixels, image, set, wanted);
      const examples = wanted.flatMap((item, i): Example[] => {
        const features = rows[i];
        if (!features) this.skipped.add(item.id, 'offImage');
        return features ? [{ item, features, label: label === undefined ? '' : labelOf(item, label) }] : [];
      });
      this.used += examples.length;
      attributes = Object.keys(items[0]?.attributes ?? {});
      if (examples.length > 0) yield examples;
      work.progress((seen += items.length) / total);
    }
    if (this.used > 0) return;
    const hint =
      this.skipped.counts.unlabelled > 0
        ? ` The label is "${label}".${didYouMean(label!, attributes) || ` The items have: ${attributes.slice(0, 20).join(', ')}.`}`
        : '';
    throw badInput(`No item can be used. There are ${this.skipped.toString()}.${hint}`);
  }
}
