import { z } from 'zod';
import { badSource, SwathError } from '../../base/errors.js';
import { httpGet } from '../../blob/http.js';
import { piecesOf, resizeGrid, square, type Window } from '../../geo/grid.js';
import { TILE_SIZE, tileGrid, type TileAddress } from '../../geo/tiles.js';
import { assemble, maskOfValues, type Block } from '../block.js';
import { NO_INPUTS, primitive, type Runtime } from '../graph/operator.js';
import { mapInOrder } from '../pool/inOrder.js';
import { cacheKeys, useEntries } from '../pool/sharedCache.js';
import { powerOfTwoBelow } from '../warp/reduce.js';

const LARGEST_TILE = 16 << 20;
const AT_ONCE = 8;
const PLANE = TILE_SIZE * TILE_SIZE;

/** Red, green, blue and alpha, plane after plane. A tile that the server lacks is transparent. */
async function fetchTile(
  template: string,
  { z: zoom, x, y }: TileAddress,
  { sources }: Runtime,
): Promise<Uint8Array> {
  const values: Record<string, string | number> = { z: zoom, x, y, '-y': 2 ** zoom - 1 - y, s: 'a' };
  const url = template.replace(/\{(z|x|-?y|s)\}/g, (_, name: string) => String(values[name]));
  const check = (address: string): void => {
    if (new URL(address).origin !== new URL(url).origin)
      throw new SwathError(
        'FORBIDDEN',
        'The basemap redirects to another host. Give --basemap that address.',
      );
  };
  const reply = await httpGet(url, { check, timeoutMs: sources.rules.timeoutMs }, LARGEST_TILE, {
    'user-agent': 'Swath',
  });
  const planes = new Uint8Array(4 * PLANE);
  if (!reply?.body.length) return planes;
  const { default: sharp } = await import('sharp');
  const rgba = await sharp(reply.body, { limitInputPixels: 2048 ** 2 })
    .resize(TILE_SIZE, TILE_SIZE)
    .toColourspace('srgb')
    .ensureAlpha()
    .raw()
    .toBuffer()
    .catch(() => {
      throw badSource(
        `The basemap's tile ${zoom}/${x}/${y} is not a picture. Check the template given to --basemap.`,
      );
    });
  for (let at = 0; at < planes.length; at++) planes[(at & 3) * PLANE + (at >> 2)] = rgba[at];
  return planes;
}

/** Not for users' graphs: its template comes from --basemap. */
export const tmsRead = primitive({
  name: 'XyzRead',
  description: 'An XYZ basemap as one image.',
  parameters: { template: z.string(), zoom: z.int().min(0).max(22) },
  inputs: NO_INPUTS,

  describe: (state) => ({
    state,
    description: {
      grid: resizeGrid(tileGrid({ z: 0, x: 0, y: 0 }), square(TILE_SIZE * 2 ** state.zoom)),
      bands: [{ name: 'red' }, { name: 'green' }, { name: 'blue' }],
      dataType: 'UINT8',
      masked: true,
      coarsest: { scale: 2 ** state.zoom, pixels: PLANE },
      metadata: { zoom: state.zoom },
    },
  }),

  open: ({ template, zoom: finest }, step) => ({
    at(scale) {
      const zoom = Math.max(0, finest - Math.log2(powerOfTwoBelow(scale)));
      async function readTile(piece: Window, bands: number[]): Promise<[Window, Block]> {
        const address = { z: zoom, x: Math.floor(piece.x / TILE_SIZE), y: Math.floor(piece.y / TILE_SIZE) };
        let planes = new Uint8Array();
        await useEntries(
          step.cache,
          [{ key: cacheKeys(JSON.stringify([template, address]))(0) }],
          (_entry, bytes) => (planes = new Uint8Array(bytes)),
          async ([entry], keep) => keep(entry, await fetchTile(template, address, step)),
        );
        const plane = (index: number): Uint8Array => planes.subarray(index * PLANE, (index + 1) * PLANE);
        const [size, mask] = [square(TILE_SIZE), maskOfValues(plane(3), 0)];
        return [
          { x: address.x * TILE_SIZE, y: address.y * TILE_SIZE, ...size },
          { ...size, bands: bands.map(plane), masks: bands.map(() => mask) },
        ];
      }
      return {
        grid: resizeGrid(step.description.grid, square(TILE_SIZE * 2 ** zoom)),
        dataType: 'UINT8',
        read: async (window, bands) =>
          assemble(
            window,
            await mapInOrder(piecesOf(window, square(TILE_SIZE)), AT_ONCE, (piece) => readTile(piece, bands)),
            bands.length,
            'UINT8',
          ),
      };
    },
  }),
});
