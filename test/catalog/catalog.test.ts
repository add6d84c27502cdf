import { readFileSync, renameSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { graphql } from '../generated/index.js';
import { ask, file, image, nested, put, writeTiff } from '../raster/images.js';
import { CATALOG_ID, writeWorldView } from '../sensors/deliveries.js';
import { scratch } from '../support/files.js';
import { serve, type Server } from '../support/server.js';

const Register = graphql(`
  mutation RegisterFolder($path: String!) {
    registerImagery(path: $path) {
      records {
        id
      }
      skipped {
        path
        reason
      }
    }
  }
`);
const ids = async (server: Server) =>
  (await ask(server, 'catalog(first: 100)', 'nodes { id }')).map(({ id }: any) => id);

test('a scan lists what it skipped and why, and repeating it changes nothing', async () => {
  const folder = scratch();
  await writeTiff(join(folder, 'good.tif'), [[[1]]]);
  await writeTiff(join(folder, 'nowhere.tif'), [[[1]]], { crs: null });
  put(join(folder, 'cut.tif'), readFileSync(join(folder, 'good.tif')).subarray(0, 5000));
  put(join(folder, 'empty.tif'), '');
  put(join(folder, 'scene.ntf'), 'NITF');
  put(join(folder, '._good.tif'), 'litter');
  const server = await serve({ paths: [folder] });
  const { registerImagery } = await server.query(Register, { path: '.' });
  expect(registerImagery.records).toEqual([{ id: 'good' }]);
  expect(
    Object.fromEntries(
      registerImagery.skipped.map(({ path, reason }) => [path.slice(folder.length + 1), reason]),
    ),
  ).toEqual({
    'cut.tif': expect.stringContaining('truncated'),
    'empty.tif': expect.stringContaining('empty'),
    'nowhere.tif': expect.stringContaining('no CRS'),
    'scene.ntf': expect.stringContaining('gdal_translate'),
  });
  expect(await server.query(Register, { path: folder })).toEqual({ registerImagery });
  expect((await server.error(nested(file('cut.tif'), 'id'))).code).toBe('BAD_SOURCE');
  expect(await ask(server, `${file('nowhere.tif')} { proj pixels { values } }`)).toEqual({
    proj: '',
    pixels: { values: [[[1]]] },
  });
});

test('new, renamed and removed files show up without a restart, and files of one name get ids that stay', async () => {
  const folder = scratch();
  await writeTiff(join(folder, 'z/field.tif'), [[[1]]]);
  const server = await serve({ paths: [folder] });
  await writeTiff(join(folder, 'a/field.TIF'), [[[2]]]);
  await expect
    .poll(() => ids(server), { timeout: 20_000 })
    .toEqual(['field', expect.stringMatching(/^field-\w{6}$/)]);
  expect(await ask(server, image('field'), 'pixels', 'values')).toEqual([[[1]]]);
  renameSync(join(folder, 'z/field.tif'), join(folder, 'z/meadow.tif'));
  rmSync(join(folder, 'a'), { recursive: true });
  expect((await server.error(nested(image('field'), 'id'))).code).toBe('NOT_FOUND');
  expect(await ids(server)).toEqual(['meadow']);
});

test('a restart opens no unchanged file, keeps a removal, and forgets folders that are no longer served', async () => {
  const [folder, data] = [scratch(), scratch()];
  await writeWorldView(folder);
  await writeTiff(join(folder, 'unwanted.tif'), [[[1]]]);
  const first = await serve({ paths: [folder], data });
  const remove = 'mutation { removeCatalogRecord(id: "unwanted") }';
  expect([await first.query(remove), await first.query(remove)]).toEqual([
    { removeCatalogRecord: true },
    { removeCatalogRecord: false },
  ]);
  await first.stop();

  const second = await serve({ paths: [folder], data });
  expect([await ids(second), await second.metric('swath_headers_parsed_total')]).toEqual([[CATALOG_ID], 0]);
  expect((await second.query(Register, { path: 'unwanted.tif' })).registerImagery.records).toEqual([
    { id: 'unwanted' },
  ]);
  await second.stop();
  expect(await ids(await serve({ data }))).toEqual([]);
});
