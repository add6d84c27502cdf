import {
  groupBy,
  RASTER_FILE,
  singleTile,
  stemOf,
  type Delivery,
  type Found,
  type Product,
} from './product.js';
import { readRpc } from './rpcFiles.js';

/** An elevation model is known by a word in its name. */
const ELEVATION = /(^|[^a-z])(dem|dsm|dtm|srtm\w*|nasadem|gdem|astgtm\w*|ned|elevation)([^a-z]|$)|\.hgt$/i;
const SIDECAR = /(\.(tiff?\.(ovr|msk|msk\.ovr|aux\.xml)|tfw|tiff?w|wld|prj|rpb)|_rpc\.txt)$/i;

async function read([file, ...sidecars]: Found[], text: (file: Found) => Promise<string>): Promise<Product> {
  const id = stemOf(file.name);
  const rpcFile = sidecars.find(({ name }) => /(\.rpb|_rpc\.txt)$/i.test(name));
  const rpc = rpcFile && readRpc(rpcFile, await text(rpcFile));
  return {
    id,
    aliases: [],
    namedAfterFile: true,
    properties: {},
    arrangement: 'scenes',
    missing: [],
    types: [/\.hgt$/i.test(file.name) ? 'SRTM' : 'GeoTIFF', ...(ELEVATION.test(file.name) ? ['DEM'] : [])],
    parts: [{ id, group: 'MS', tiles: singleTile(file), zeroIsFill: false, rpc }],
  };
}

/** A GeoTIFF or an SRTM tile that belongs to no product, with the files that go with it. */
export function loneFile(files: Found[]): Delivery[] {
  const sidecars = groupBy(files, ({ folder, name }) =>
    SIDECAR.test(name) ? `${folder}/${name.replace(SIDECAR, '').toLowerCase()}` : undefined,
  );
  return files
    .filter(({ name }) => RASTER_FILE.test(name) || /\.hgt$/i.test(name))
    .map((file) => {
      const all = [file, ...(sidecars.get(`${file.folder}/${stemOf(file.name).toLowerCase()}`) ?? [])];
      return { files: all, read: (text) => read(all, text) };
    });
}
