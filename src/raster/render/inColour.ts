import type { Builder } from '../graph/builder.js';
import type { Image } from '../graph/image.js';
import { display, isDisplayable } from '../operators/display.js';

/** An image as three bands of 8-bit colour. One that has 8 bits already keeps its values; any other is shown as `rgb` shows it. */
export async function inColour(graphs: Builder, image: Image): Promise<Image> {
  const { description } = image;
  if (!isDisplayable(description) || description.palette) return graphs.apply(display, {}, image);
  return description.bands.map(({ name }) => name).join() === 'red,green,blue'
    ? image
    : graphs.apply(display, { histogram: 'IGNORE' }, image);
}
