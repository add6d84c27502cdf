import { pipeline } from 'node:stream/promises';
import compression from 'compression';
import { Router } from 'express';
import { notFound } from '../../base/errors.js';
import { download, DOWNLOADS, type DownloadFormat } from '../../vector/formats/download.js';
import { findListing } from '../../vector/listings.js';
import type { ItemStore } from '../../vector/store.js';
import { parseTileAddress } from '../../vector/tiles/address.js';
import { vectorTile } from '../../vector/tiles/tile.js';
import { scopeOf } from '../part.js';

/** The tiles and downloads of `VectorItemConnection`. Both follow the items as they change, so neither is cached. */
export function vectorRoutes(store: ItemStore): Router {
  const routes = Router();
  routes.use(['/vector-tiles', '/vector-items'], compression({ filter: () => true, level: 3 }));

  routes.get('/vector-tiles/:listing/:z/:x/:y.mvt', async ({ params }, response) => {
    const { caller, signal } = scopeOf(response);
    const address = parseTileAddress(params.z, params.x, params.y);
    const { filter } = await findListing(params.listing, store.database);
    const tile = await vectorTile(store, filter, address, caller, signal);
    response
      .type('application/vnd.mapbox-vector-tile')
      .set('cache-control', 'private, no-cache')
      .send(Buffer.from(tile));
  });

  routes.get('/vector-items/:listing/:file', async ({ params }, response) => {
    const format = (Object.keys(DOWNLOADS) as DownloadFormat[]).find(
      (name) => DOWNLOADS[name].file === params.file,
    );
    if (!format) throw notFound(`There is no download "${params.file}". Ask vectorItems for its url.`);
    const pieces = download(
      store,
      await findListing(params.listing, store.database),
      format,
      scopeOf(response).caller,
    );
    try {
      // A failure before the first piece can still be answered as an error.
      const first = await pieces.next();
      response
        .attachment(params.file)
        .type(DOWNLOADS[format].mediaType)
        .set('cache-control', 'private, no-cache');
      response.write(first.value);
      // A large download may outlast the time limit; it ends when its reader leaves.
      await pipeline(pieces, response);
    } finally {
      await pieces.return();
    }
  });
  return routes;
}
