import { join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { scratch, shared } from '../support/files.js';
import { serve, type Server } from '../support/server.js';
import { ask, file, image, tileAt } from './images.js';
import { gdal } from './oracle.js';

const folder = scratch();
const ATLANTA = shared('data/imagery/spacenet-atlanta-pan.tif');
const PLEIADES = shared('data/imagery/pleiades-reunion-rpc.tif');
const S1 = 'S1A_IW_GRDH_1SDV_20180716T004042_20180716T004107_022812_02792A_FD5B';
const KERNELS = { NEAREST: 'near', BILINEAR: 'bilinear', CUBIC: 'cubic', AVERAGE: 'average' };
let server: Server;
beforeAll(async () => {
  server = await serve({ paths: [shared('data/imagery'), shared('data/geotiffs'), folder] });
});

test.each([
  [ATLANTA, 'proj: "EPSG:4326"'],
  [ATLANTA, 'proj: "EPSG:3857", gsd: 1.9'],
  [ATLANTA, 'gsd: 0.3'],
  [ATLANTA, 'gsd: 1'],
  [shared('data/geotiffs/rgb-byte-tenth.tif'), 'proj: "EPSG:5070"'],
  [shared('data/geotiffs/cog_rgb_mask.tif'), 'proj: "EPSG:4326"'],
])('%s to %s agrees with gdalwarp in every resampling', async (path, target) => {
  for (const [resampling, kernel] of Object.entries(KERNELS)) {
    const url = await ask(server, file(path), `reproject(${target}, resampling: ${resampling})`, 'url');
    const { mean, masks, spread } = await gdal(
      `answer({**compare(given[0], warp_like(given[1], given[0], resampleAlg=given[2])), "spread": np.nanstd(values(given[1]))})`,
      [url, path, kernel],
    );
    // Ours are rounded to whole numbers, which is a quarter on average.
    expect(mean, resampling).toBeLessThan(0.27 + spread * 0.004);
    expect(masks, resampling).toBeLessThan(0.004);
  }
});

test('the output grid is the one that gdalwarp chooses', async () => {
  for (const [path, proj] of [
    [ATLANTA, 'EPSG:4326'],
    [shared('data/geotiffs/cog.tif'), 'EPSG:3857'],
    [shared('data/geotiffs/cog.tif'), 'EPSG:3413'],
  ]) {
    const { shape, transform } = await ask(
      server,
      file(path),
      `reproject(proj: "${proj}") { shape { height width } transform }`,
    );
    const [height, width, expected] = await gdal(
      `ds = gdal.Warp("", given[0], format="VRT", dstSRS=given[1]); answer([ds.RasterYSize, ds.RasterXSize, ds.GetGeoTransform()])`,
      [path, proj],
    );
    expect(shape).toEqual({ height, width });
    transform.forEach((term: number, index: number) =>
      expect(Math.abs(term - expected[index])).toBeLessThan(0.01 * expected[1] * (index % 3 ? 1 / width : 1)),
    );
  }
});

test.each([
  ['spacenet-atlanta-pan.tif', -84.4795, 33.6385, 19],
  ['rgb-byte-tenth.tif', -77.7, 24.5, 7],
  ['goes.tif', -75, 20, 4],
  ['world.byte.tif', 10, 45, 5],
])("a tile of %s holds gdalwarp's values", async (name, lon, lat, zoom) => {
  const { url } = tileAt(await ask(server, file(name), 'tileUrl(format: GEOTIFF)'), lon, lat, zoom);
  const path = shared(`data/${name.startsWith('space') ? 'imagery' : 'geotiffs'}/${name}`);
  const { mean, masks, compared } = await gdal(
    `answer(compare(given[0], warp_like(given[1], given[0], resampleAlg="bilinear")))`,
    [url, path],
  );
  expect(compared).toBeGreaterThan(10_000);
  expect(mean).toBeLessThan(0.6);
  expect(masks).toBeLessThan(0.002);
});

/** Bands that hold each pixel's own column and row, so that a difference in value is a distance in pixels. */
const RULER = `
def ruler(like, path):
    like = gdal.Open(like)
    ds = memory(np.mgrid[:like.RasterYSize, :like.RasterXSize].astype("f4"), None, None)
    ds.SetMetadata(like.GetMetadata("RPC"), "RPC")
    if like.GetGCPCount():
        ds.SetGCPs(like.GetGCPs(), like.GetGCPSpatialRef())
    save(path, ds)
def distance(ours, theirs):
    a, b = values(ours), values(theirs)
    return {"pixels": np.nanpercentile(np.hypot(*(a - b)), 99.9), "covered": np.isfinite(a).sum() / np.isfinite(b).sum()}
`;

test('Pleiades is within half a pixel of gdalwarp -rpc, on flat ground and on a slope', async () => {
  const ruler = join(folder, 'ruler.tif');
  const offset = await gdal(
    `${RULER}\nruler(*given); answer(float(gdal.Open(given[0]).GetMetadata("RPC")["HEIGHT_OFF"]))`,
    [PLEIADES, ruler],
  );
  const check = async (path: string, options: string[]) => {
    const { url, metadata } = await ask(
      server,
      `${image(path === ruler ? 'ruler' : 'pleiades-reunion-rpc')} { url metadata }`,
    );
    const script = `${RULER}\ntheirs = warp_like(given[1], given[0], rpc=True, resampleAlg="bilinear", transformerOptions=given[2])
whole = gdal.Warp("", given[1], format="MEM", rpc=True, transformerOptions=given[2], dstNodata=-1, outputType=gdal.GDT_Float32, xRes=theirs.GetGeoTransform()[1], yRes=theirs.GetGeoTransform()[1])
answer({**compare(given[0], theirs), **(distance(given[0], theirs) if theirs.RasterCount == 2 else {}), "all": np.isfinite(values(given[0])).sum() / np.isfinite(values(whole)).sum()})`;
    return { ...(await gdal(script, [url, path, options])), method: metadata.orthorectification };
  };

  const flat = await check(ruler, [`RPC_HEIGHT=${offset}`]);
  expect(flat.pixels).toBeLessThan(0.1);
  expect(flat.method).toContain('flat ground');
  expect((await check(PLEIADES, [`RPC_HEIGHT=${offset}`])).mean).toBeLessThan(1);

  // A synthetic slope of one in four, some hundreds of metres above the RPCs' height offset.
  const [west, south, east, north] = await ask(server, image('ruler'), 'bounds');
  const slope = join(folder, 'slope-dem.tif');
  await gdal(
    `
    west, south, east, north = given["bounds"]
    heights = given["offset"] + 500 + (np.mgrid[:200, :200][1] - 100) * 7.5
    save(given["path"], memory(heights.astype("f4"), "EPSG:4326", ((west + east) / 2 - 0.03, 0.0003, 0, (south + north) / 2 + 0.03, 0, -0.0003)))
    `,
    { bounds: [west, south, east, north], offset, path: slope },
  );
  await server.query(`mutation { registerImagery(path: "slope-dem.tif") { records { id } } }`);
  const sloped = await check(ruler, [`RPC_DEM=${slope}`, 'RPC_DEM_SRS=EPSG:4326+5773']);
  expect(sloped.method).toContain('EGM96');
  expect(sloped.pixels).toBeLessThan(0.5);
  // Nothing of the scene is cut off, though it has moved.
  expect(sloped.all).toBeGreaterThan(0.99);
});

test('Sentinel-1 is within a pixel of gdalwarp -tps', async () => {
  const measurement = shared(`data/imagery/${S1}/measurement/iw-vh.tiff`);
  const ruler = join(folder, 'radar.tif');
  await gdal(`${RULER}\nruler(*given)`, [measurement, ruler]);
  const urls = [await ask(server, image('radar'), 'url'), await ask(server, image(S1), 'url')];
  const [placed, real] = await gdal(
    `${RULER}\nanswer([distance(given[0], warp_like(given[1], given[0], tps=True, resampleAlg="bilinear")), compare(given[2], warp_like(given[3], given[2], tps=True, resampleAlg="bilinear", srcNodata=0))])`,
    [urls[0], ruler, urls[1], measurement],
  );
  expect(placed.pixels).toBeLessThan(0.1);
  expect(placed.covered).toBeCloseTo(1, 2);
  expect(real.mean).toBeLessThan(1);
});

test('slope and hillshade agree with gdaldem, across the edges of tiles', async () => {
  const path = join(folder, 'hills.tif');
  await gdal(
    `y, x = np.mgrid[:400, :600]; save(given, memory((300 * np.sin(x / 40) * np.cos(y / 25) + rng.normal(0, 2, x.shape)).astype("f4")))`,
    path,
  );
  for (const [operator, tolerance] of [
    ['Slope', 0.001],
    ['Hillshade', 1],
  ] as const) {
    const url = await ask(server, file(path), `apply(operator: "${operator}")`, 'url');
    const { worst, masks } = await gdal(
      `answer(compare(given[0], gdal.DEMProcessing("", given[1], given[2], format="MEM")))`,
      [url, path, operator.toLowerCase()],
    );
    expect(worst).toBeLessThanOrEqual(tolerance);
    expect(masks).toBe(0);
  }
});

test('a clip keeps the pixels that GDAL burns', async () => {
  const wkt =
    'MULTIPOLYGON(((733650.3 3725100.2, 733990.7 3725020.1, 733700.9 3724750.4, 733650.3 3725100.2), (733750 3725000, 733800.1 3725000, 733760 3724900.3, 733750 3725000)), ((734000 3724800, 734200 3724810, 734100 3724600, 734000 3724800)))';
  const url = await ask(server, file(ATLANTA), `clip(geometry: "${wkt}", fromProj: "EPSG:32616")`, 'url');
  const wrong = await gdal(
    `
    from rasterio import features, Affine
    from shapely import wkt
    ds = load(given[0])
    burnt = features.rasterize([wkt.loads(given[1])], (ds.RasterYSize, ds.RasterXSize), transform=Affine.from_gdal(*ds.GetGeoTransform()))
    answer([burnt.sum() > 100000, (burnt != np.isfinite(values(ds)[0])).sum()])
    `,
    [url, wkt],
  );
  expect(wrong).toEqual([true, 0]);
});

test('demImage mosaics GeoTIFF and SRTM models as GDAL reads them', async () => {
  await gdal(`rng.integers(-50, 900, (1201, 1201)).astype(">i2").tofile(given)`, join(folder, 'N00E007.hgt'));
  expect(
    await gdal('answer(compare(*given))', [
      await ask(server, image('N00E007'), 'url'),
      join(folder, 'N00E007.hgt'),
    ]),
  ).toMatchObject({ worst: 0, masks: 0 });

  const copernicus = shared('data/imagery/Copernicus_DSM_COG_10_N00_00_E006_00_DEM.tif');
  const island = await ask(server, 'demImage(bbox: [6.55, 0.2, 6.65, 0.3])', 'url');
  expect(
    (await gdal('answer(compare(given[0], warp_like(given[1], given[0])))', [island, copernicus])).worst,
  ).toBe(0);
  const { metadata, statistics, shape } = await ask(
    server,
    'demImage(bbox: [6.95, 0.2, 7.05, 0.3]) { metadata statistics { count max } shape { height width } }',
  );
  expect(metadata.elevationModels).toHaveLength(2);
  expect(statistics[0].count).toBe(shape.height * shape.width);
  expect(statistics[0].max).toBeGreaterThan(800);
});

test('a mosaic of real scenes agrees with gdalwarp', async () => {
  const paths = [1, 2].map((number) => shared(`data/geotiffs/mosaic_value_${number}.tif`));
  const url = await ask(server, 'mosaic(images: ["mosaic_value_1", "mosaic_value_2"])', 'url');
  const { mean, masks } = await gdal('answer(compare(given[0], warp_like(given[1][::-1], given[0])))', [
    url,
    paths,
  ]);
  expect([mean, masks]).toEqual([0, 0]);
});
