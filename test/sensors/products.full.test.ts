import { cpSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { ask, decode, download, image, nested, put, tileAt } from '../raster/images.js';
import { gdal } from '../raster/oracle.js';
import { scratch, shared } from '../support/files.js';
import { serve, type Server } from '../support/server.js';

const IMAGERY = shared('data/imagery');
const [WV2, SWIR] = ['1030010032D70A00', '104A0100025BF500'];
const [L1, L2] = ['LC08_L1TP_016037_20170813_20170814_01_RT', 'LC08_L2SP_001062_20201031_20201106_02_T2'];
const [S1, S2] = [
  'S1A_IW_GRDH_1SDV_20180716T004042_20180716T004107_022812_02792A_FD5B',
  'S2A_29RKH_20200219_0_L2A',
];
const WV2_STEM = `${IMAGERY}/worldview2-longmont/053792616010_01_P001_MUL/14JUN20181517-M2AS-053792616010_01_P001`;
const SWIR_STEM = `${IMAGERY}/worldview3-longmont/055516443020_01_P001_SWR/14OCT06175135-A2AS-055516443020_01_P001`;
let server: Server;
beforeAll(async () => {
  server = await serve({ paths: [IMAGERY] });
});

/** The worst difference between an image and `formula` of `dn`, the files' bands, with fill masked. */
async function worstAgainst(
  on: Server,
  field: string,
  files: string[],
  formula: string,
  more: unknown = null,
) {
  const { worst, masks } = await gdal(
    `
    ours, dn = values(given["url"]), np.concatenate([values(path) for path in given["files"]])
    dn[np.broadcast_to((dn == 0) if len(given["files"]) > 1 else (dn == 0).all(0), dn.shape)] = np.nan
    column = lambda numbers: np.array(numbers, "f8")[:, None, None]
    more = given["more"]
    theirs = ${formula}
    answer({"worst": np.nanmax(np.abs(ours - theirs)), "masks": (np.isnan(ours) != np.isnan(theirs)).sum()})
    `,
    { url: await ask(on, field, 'url'), files, more },
  );
  expect(masks).toBe(0);
  return worst;
}

test('each product is one record, which renders and has a browse image and a STAC item', async () => {
  const records = await ask(
    server,
    'catalog(first: 50)',
    'nodes { id stacItem browseUrl image { tileJson } }',
  );
  const lone = ['Copernicus_DSM_COG_10_N00_00_E006_00_DEM', 'pleiades-reunion-rpc', 'spacenet-atlanta-pan'];
  expect(records.map(({ id }: any) => id).sort()).toEqual([WV2, SWIR, L1, L2, S1, S2, ...lone].sort());
  for (const {
    id,
    stacItem,
    browseUrl,
    image: { tileJson },
  } of records) {
    for (const url of [
      browseUrl,
      tileAt(tileJson.tiles[0], ...(tileJson.center as [number, number, number])).url,
    ]) {
      expect(new Set((await decode(await download(url))).data).size, `${id} ${url}`).toBeGreaterThan(50);
    }
    expect(stacItem).toMatchObject({
      type: 'Feature',
      stac_version: '1.0.0',
      id,
      links: [],
      properties: { datetime: expect.stringMatching(/^\d{4}-.*Z$/) },
    });
    expect((await fetch(stacItem.assets.image.href, { method: 'HEAD' })).status).toBe(200);
  }
  const valid = await gdal(
    `
    from shapely.geometry import shape
    answer([shape(item["geometry"]).is_valid and shape(item["geometry"]).exterior.is_ccw and list(shape(item["geometry"]).bounds) == item["bbox"] for item in given])
    `,
    records.map(({ stacItem }: any) => stacItem),
  );
  expect(valid).not.toContain(false);
});

test("records have GBDX's properties, and are searched by them", async () => {
  expect(
    await ask(server, `catalogRecord(id: "${WV2}") { sensor acquiredAt cloudCover types properties }`),
  ).toMatchObject({
    ...{
      sensor: 'WORLDVIEW02',
      acquiredAt: '2014-06-20T18:15:16.140Z',
      cloudCover: 0,
      types: expect.arrayContaining(['WV02']),
    },
    properties: { catalogID: WV2, offNadirAngle: 18.9, sunElevation: 70.8 },
  });
  expect(
    await ask(
      server,
      'catalog(filter: {query: "item_type:Landsat8 AND attributes.cloudCover:<30"})',
      'nodes { id }',
    ),
  ).toEqual([{ id: L1 }]);
  expect(await ask(server, 'catalogRecord(id: "LC80160372017225LGN00")', 'id')).toBe(L1);
});

// The Earth-Sun distances of the two days are from the Astronomical Almanac's table, to four places.
test.each([
  [WV2, WV2_STEM, 'WV02_MULTI', 1.0162],
  [SWIR, SWIR_STEM, 'WV03_ALL_S', 0.9997],
])('%s matches the formulas for radiance and reflectance', async (id, stem, sensor, distance) => {
  const imd = readFileSync(`${stem}.IMD`, 'utf8');
  const numbers = (key: string) =>
    [...imd.matchAll(new RegExp(`${key} = +([^;]+)`, 'g'))].map((match) => Number(match[1]));
  const table = JSON.parse(readFileSync(shared('reference/recorded/rda-sensor-calibration.json'), 'utf8'))[
    sensor
  ];
  const more = { ...table, factors: numbers('absCalFactor'), widths: numbers('effectiveBandwidth') };
  const radiance =
    '(column(more["absoluteCalibrationGains"]) * dn * column(more["factors"]) / column(more["widths"]) + column(more["absoluteCalibrationOffsets"]))';
  const toa = `np.pi * ${radiance} * ${distance}**2 / (column(more["eSun"]) * np.sin(np.radians(${numbers('meanSunEl')[0]})))`;
  const files = [`${stem}.TIF`];
  expect(await worstAgainst(server, image(id, 'correction: DN'), files, 'dn')).toBe(0);
  expect(await worstAgainst(server, image(id, 'correction: RADIANCE'), files, radiance, more)).toBeLessThan(
    1e-4,
  );
  expect(await worstAgainst(server, image(id), files, toa, more)).toBeLessThan(3e-4);
  const hazeless = `(lambda t: t - np.maximum(0, column(np.nanpercentile(t, 0.1, (1, 2))) - 0.01))(${toa})`;
  expect(await worstAgainst(server, image(id, 'correction: ACOMP'), files, hazeless, more)).toBeLessThan(
    3e-4,
  );
});

test('Landsat and Sentinel-2 match their formulas', async () => {
  const level1 = [1, 2, 3, 4, 5, 6, 7, 9].map((band) => `${IMAGERY}/${L1}/${L1}_B${band}.TIF`);
  expect(
    await worstAgainst(server, image(L1), level1, '(2e-5 * dn - 0.1) / np.sin(np.radians(62.17310472))'),
  ).toBeLessThan(1e-6);
  const level2 = [1, 2, 3, 4, 5, 6, 7].map((band) => `${IMAGERY}/${L2}/${L2}_SR_B${band}.TIF`);
  expect(await worstAgainst(server, image(L2), level2, '2.75e-5 * dn - 0.2')).toBeLessThan(1e-6);
  for (const [spec, bands] of Object.entries({
    '10m': 'B02 B03 B04 B08',
    '20m': 'B05 B06 B07 B8A B11 B12',
    '60m': 'B01 B09',
  })) {
    const files = bands.split(' ').map((band) => `${IMAGERY}/${S2}/${band}.tif`);
    expect(await worstAgainst(server, image(S2, `spec: "${spec}"`), files, 'dn / 10000')).toBeLessThan(1e-6);
  }
});

test.each([
  [image(L2, 'correction: TOA'), 'already surface reflectance'],
  [image(WV2, 'bandType: PAN'), 'It has MS'],
  [image(WV2, 'pansharpen: true'), 'no band type PAN'],
  [image(S2, 'spec: "30m"'), '10m, 20m, 60m'],
  [image(S1, 'polarization: HH'), 'VH, VV'],
  [image(S1, 'correction: TOA'), 'no calibration'],
  [image(WV2, 'proj: "EPSG:4326", gsd: 2'), 'in degrees'],
])('%s is refused with what there is instead', async (field, cause) => {
  expect(await server.error(nested(field, 'id'))).toMatchObject({
    code: 'BAD_USER_INPUT',
    message: expect.stringContaining(cause),
  });
});

test('every part has an image of its own', async () => {
  for (const { id, parts } of await ask(server, 'catalog(first: 50)', 'nodes { id parts }')) {
    for (const part of parts) expect(await ask(server, image(part), 'record', 'id')).toBe(id);
  }
  expect(await ask(server, image(`${L1}_B8`), 'bands { name }')).toEqual([{ name: 'pan' }]);
});

test('pansharpened Landsat averages back to within 2 %, and on a reduced scene is nearer the truth than bilinear', async () => {
  const [sharp, ms, pan] = await Promise.all(
    ['pansharpen: true', '', 'bandType: PAN'].map((more) => ask(server, image(L1, more), 'url')),
  );
  const folder = scratch();
  const back = await gdal(
    `
    sharp, ms, pan = map(load, given[:3])
    a, b = values(warp_like(sharp, ms, resampleAlg="average")), values(ms)
    for name, ds in (("ms", ms), ("pan", pan)):
        gdal.Warp(f"{given[3]}/{name}.tif", ds, resampleAlg="average", xRes=2 * ds.GetGeoTransform()[1], yRes=2 * ds.GetGeoTransform()[1], outputBounds=(471585, 3555315, 700185, 3787515))
    answer({"grid": sharp.GetGeoTransform() == pan.GetGeoTransform(), "errors": np.nanmean(np.abs(a - b), (1, 2)) / np.nanmean(b, (1, 2))})
    `,
    [sharp, ms, pan, folder],
  );
  expect(back.grid).toBe(true);
  expect(back.errors).toHaveLength(8);
  expect(Math.max(...back.errors)).toBeLessThan(0.02);

  const reduced = await serve({ paths: [folder] });
  const nodes = ['ms', 'pan'].map(
    (id) => `{id: "${id}", operator: "GdalImageRead", parameters: {path: "${id}.tif"}}`,
  );
  const graph = `{nodes: [${nodes}, {id: "s", operator: "LocallyProjectivePanSharpen"}], edges: [{source: "ms", destination: "s", index: 1}, {source: "pan", destination: "s", index: 2}]}`;
  const [ours, bilinear] = await gdal(
    `
    sharp = load(given[0])
    truth = values(warp_like(load(given[1]), sharp))
    answer([np.sqrt(np.nanmean((v - truth) ** 2)) for v in (values(sharp), values(warp_like(given[2], sharp, resampleAlg="bilinear")))])
    `,
    [await ask(reduced, `graphImage(graph: ${graph})`, 'url'), ms, join(folder, 'ms.tif')],
  );
  expect(ours).toBeLessThan(bilinear);
});

test('SAFE folders of JPEG 2000 give reflectance, with the offset of their baseline', async () => {
  const folder = scratch();
  const products = readdirSync(shared('data/metadata-only')).filter((name) => name.endsWith('.SAFE'));
  const files: Record<string, string[]> = {};
  for (const name of products) {
    cpSync(shared(`data/metadata-only/${name}`), join(folder, name), { recursive: true });
    const xml = readFileSync(
      join(
        folder,
        name,
        readdirSync(join(folder, name)).find((file) => file.endsWith('.xml'))!,
      ),
      'utf8',
    );
    files[name] = [...xml.matchAll(/<IMAGE_FILE>(.*?_B\w\w(?:_\d\dm)?)</g)].map(([, path]) =>
      join(folder, name, `${path}.jp2`),
    );
    for (const path of files[name]) put(path, '');
  }
  // Synthetic pixels, with no georeferencing of their own, in tiles whose sides are and are not powers of two.
  await gdal(
    `
    for path in given:
        side, tile = (300, 128) if any(f"_{band}" in path[-12:] for band in ("B02", "B03", "B04", "B08")) else (200, 80)
        save(path, memory(rng.integers(0, 12000, (side, side)).astype("u2"), None, None), "REVERSIBLE=YES", "QUALITY=100", "RESOLUTIONS=3", f"BLOCKXSIZE={tile}", f"BLOCKYSIZE={tile}", driver="JP2OpenJPEG")
    `,
    Object.values(files).flat(),
  );
  const safe = await serve({ paths: [folder] });
  for (const name of products) {
    const [id, level2] = [name.replace('.SAFE', ''), name.includes('L2A')];
    for (const [spec, bands] of Object.entries({
      '10m': 'B02 B03 B04 B08',
      '20m': 'B05 B06 B07 B8A B11 B12',
    })) {
      const paths = bands
        .split(' ')
        .map((band) =>
          files[name].find((path) => path.endsWith(level2 ? `${band}_${spec}.jp2` : `${band}.jp2`))!,
        );
      expect(
        await worstAgainst(safe, image(id, `spec: "${spec}"`), paths, `(dn - ${level2 ? 1000 : 0}) / 10000`),
      ).toBeLessThan(1e-6);
      const [coarse] = await ask(
        safe,
        image(id, `spec: "${spec}", correction: DN`),
        'statistics(maxSize: 50) { mean }',
      );
      expect(Math.abs(coarse.mean - 6000)).toBeLessThan(300);
    }
    expect(await ask(safe, `${image(id)} { proj bounds metadata }`)).toMatchObject(
      level2
        ? {
            proj: 'EPSG:32633',
            bounds: [499980, 8790240, 609780, 8900040],
            metadata: { correction: 'ACOMP' },
          }
        : { proj: 'EPSG:32646', metadata: { correction: 'TOA' } },
    );
  }
});

test("a real delivery's pan and MS are one record, from its XML alone too", async () => {
  const folder = scratch();
  cpSync(`${IMAGERY}/worldview2-longmont`, join(folder, 'ms'), { recursive: true });
  cpSync(shared('data/metadata-only/worldview2-pan'), join(folder, 'deep/pan'), { recursive: true });
  const pan = join(folder, 'deep/pan/053792616010_01_P001_PAN/14JUN20181517-P2AS-053792616010_01_P001.TIF');
  await gdal(
    `gdal.Translate(given[0], given[1], bandList=[3], width=2000, height=2004, resampleAlg="cubic")`,
    [pan, `${WV2_STEM}.TIF`],
  );
  for (const name of readdirSync(folder, { recursive: true }) as string[])
    if (/\.(IMD|TIL|RPB)$/.test(name)) rmSync(join(folder, name));
  const both = await serve({ paths: [folder] });
  expect(await ask(both, 'catalog', 'nodes { id parts }')).toEqual([
    { id: WV2, parts: [expect.stringContaining('P2AS'), expect.stringContaining('M2AS')] },
  ]);
  expect(await ask(both, image(WV2), 'statistics { mean }')).toEqual(
    await ask(server, image(WV2), 'statistics { mean }'),
  );
  expect(await ask(both, image(WV2, 'pansharpen: true'), 'shape { bands height width }')).toEqual({
    bands: 8,
    height: 2004,
    width: 2000,
  });
});
