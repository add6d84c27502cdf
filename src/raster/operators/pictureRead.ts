import { z } from 'zod';
import { badSource } from '../../base/errors.js';
import { fileName, type Blob } from '../../blob/blob.js';
import { area, fitSize, IDENTITY, whole } from '../../geo/grid.js';
import { assemble, type Block } from '../block.js';
import { infoOf } from '../formats/dataset.js';
import { NO_INPUTS, primitive } from '../graph/operator.js';

const LARGEST_FILE = 32 << 20;

async function withPicture<T>(blob: Blob, use: (picture: import('sharp').Sharp) => Promise<T>): Promise<T> {
  const { default: sharp } = await import('sharp');
  const bytes = await blob.read(0, LARGEST_FILE);
  try {
    // Only these two: an SVG, which sharp would also take, can name other files.
    if (!['ffd8', '8950'].includes(bytes.toString('hex', 0, 2))) throw new Error('another format');
    return await use(sharp(bytes));
  } catch {
    throw badSource(`${fileName(blob.location)} is not a whole JPEG or PNG picture.`);
  }
}

/** Not for users' graphs: it reads a vendor's browse picture, which may be in the archive. */
export const pictureRead = primitive({
  name: 'PictureRead',
  description: 'A JPEG or PNG, reduced to `maxSize`, with no place.',
  parameters: { location: z.string(), maxSize: z.int() },
  inputs: NO_INPUTS,

  async describe({ location, maxSize }, _inputs, { sources }) {
    const blob = await sources.open(location);
    const size = fitSize(await withPicture(blob, (picture) => picture.metadata()), maxSize);
    return {
      state: infoOf(blob),
      files: [infoOf(blob)],
      description: {
        grid: { ...size, transform: IDENTITY, crs: null },
        bands: [{ name: 'red' }, { name: 'green' }, { name: 'blue' }],
        dataType: 'UINT8',
        masked: false,
        coarsest: { scale: 1, pixels: area(size) },
        metadata: {},
      },
    };
  },

  open(file, { sources, description: { grid } }) {
    const { width, height } = grid;
    async function read(bands: number[]): Promise<Block> {
      const rgb = await withPicture(sources.attach(file), (picture) =>
        picture.resize({ width, height, fit: 'fill' }).toColourspace('srgb').removeAlpha().raw().toBuffer(),
      );
      return {
        width,
        height,
        masks: bands.map(() => null),
        bands: bands.map((band) => new Uint8Array(area(grid)).map((_, at) => rgb[3 * at + band])),
      };
    }
    return {
      at: () => ({
        grid,
        dataType: 'UINT8',
        read: async (window, bands) =>
          assemble(window, [[whole(grid), await read(bands)]], bands.length, 'UINT8'),
      }),
    };
  },
});
