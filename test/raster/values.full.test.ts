import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { scratch, shared } from '../support/files.js';
import { serve, type Server } from '../support/server.js';
import { ask, download, file, image, nested } from './images.js';
import { gdal } from './oracle.js';

const folder = scratch();
const WV2 = '1030010032D70A00';
const ATLANTA = shared('data/imagery/spacenet-atlanta-pan.tif');
const DEM = shared('data/imagery/Copernicus_DSM_COG_10_N00_00_E006_00_DEM.tif');
let server: Server;
beforeAll(async () => {
  server = await serve({ paths: [shared('data/imagery'), shared('data/geotiffs'), folder] });
});

test.each([ATLANTA, DEM, shared('data/geotiffs/cog.tif'), shared('data/geotiffs/cog_nodata_nan.tif')])(
  "the statistics of %s are NumPy's",
  async (path) => {
    const [ours] = await ask(
      server,
      file(path),
      'statistics { count min max mean stdDev percentiles(at: [0, 2, 50, 97.3, 99.9, 100]) histogram(bins: 7) { edges counts } }',
    );
    const theirs = await gdal(
      `
    v = values(given)
    v = v[np.isfinite(v)]
    counts, edges = np.histogram(v, 7)
    answer({"exact": [v.size, v.min(), v.max(), counts], "close": [v.mean(), v.std(), *np.percentile(v, [0, 2, 50, 97.3, 99.9, 100]), *edges]})
    `,
      path,
    );
    expect([ours.count, ours.min, ours.max, ours.histogram.counts]).toEqual(theirs.exact);
    [ours.mean, ours.stdDev, ...ours.percentiles, ...ours.histogram.edges].forEach((value, index) =>
      expect(value).toBeCloseTo(theirs.close[index], 6),
    );
  },
);

test("stretch, gamma and colormaps give NumPy's and matplotlib's colours", async () => {
  const looks = {
    '': 'linear(*np.nanpercentile(v, [2, 98]))',
    '(histogram: MINMAX, gamma: 1.8)': 'linear(np.nanmin(v), np.nanmax(v)) ** (1 / 1.8)',
    '(range: [200, 900], colormap: "rdylgn")': 'coloured("RdYlGn", linear(200, 900))',
    '(stretch: [10, 90], colormap: "Viridis_r")':
      'coloured("viridis_r", linear(*np.nanpercentile(v, [10, 90])))',
    '(histogram: EQUALIZE)': 'np.searchsorted(np.sort(v.ravel()), v, "right") / v.size',
    '(histogram: IGNORE)': 'linear(0, 255)',
  };
  const urls = await Promise.all(
    Object.keys(looks).map((look) => ask(server, file(ATLANTA), `rgb${look}`, 'url(format: PNG)')),
  );
  const worst = await gdal(
    `
    import matplotlib
    v = values(given["path"])
    linear = lambda low, high: np.clip((v - low) / (high - low), 0, 1)
    coloured = lambda name, t: np.moveaxis(matplotlib.colormaps[name](t[0], bytes=True)[..., :3], -1, 0) / 255
    answer([np.nanmax(np.abs(values(url)[:3] - np.floor(255 * eval(formula) + 0.5))) for url, formula in zip(given["urls"], given["formulas"])])
    `,
    { path: ATLANTA, urls, formulas: Object.values(looks) },
  );
  expect(worst.map((difference: number, index: number) => difference <= [0, 1, 0, 1, 1, 0][index])).toEqual(
    Array(6).fill(true),
  );
});

test("MATCH gives an image the reference's histogram, and by default the browse image's", async () => {
  const quartiles = 'statistics { percentiles(at: [25, 50, 75]) }';
  const browse =
    'graphImage(graph: {nodes: [{id: "a", operator: "BrowseRead", parameters: {id: "1030010032D70A00"}}]})';
  for (const [reference, argument] of [
    [image('cog_rgb_mask'), ', reference: "cog_rgb_mask"'],
    [browse, ''],
  ]) {
    const [wanted, matched] = [
      await ask(server, reference, quartiles),
      await ask(server, image(WV2), `rgb(histogram: MATCH${argument})`, quartiles),
    ];
    for (const band of [0, 1, 2])
      for (const at of [0, 1, 2])
        expect(Math.abs(matched[band].percentiles[at] - wanted[band].percentiles[at])).toBeLessThanOrEqual(2);
  }
});

test('GDAL opens a virtual NDVI over HTTP, with its overviews, and NumPy gets the same numbers', async () => {
  const { url, statistics } = await ask(server, image(WV2), 'ndvi { url statistics { mean } }');
  const toa = await ask(server, image(WV2), 'url(format: NPY)');
  const [mean, overview, byHand] = await gdal(
    `
    import io
    ds = gdal.Open("/vsicurl/" + given[0])
    toa = np.load(io.BytesIO(urllib.request.urlopen(given[1]).read())).astype("f8")
    answer([ds.GetRasterBand(1).ComputeStatistics(False)[2], np.nanmean(ds.GetRasterBand(1).GetOverview(0).ReadAsArray()), np.nanmean((toa[6] - toa[4]) / (toa[6] + toa[4]))])
    `,
    [url, toa],
  );
  expect(statistics[0].mean).toBeCloseTo(mean, 7);
  expect(statistics[0].mean).toBeCloseTo(byHand, 6);
  expect(overview).toBeCloseTo(mean, 2);
});

test("COGs pass GDAL's validator, and hold the image's pixels, mask and band names", async () => {
  const images = [
    [image(WV2)],
    [image(WV2, 'correction: DN'), 'reproject(proj: "EPSG:3857", gsd: 1)'],
    [file('cog.tif')],
    [file('rgb-byte-tenth.tif')],
    [image(WV2), 'rgb'],
  ];
  for (const chain of images) {
    const { cog, plain, bands } = await ask(
      server,
      ...chain.slice(0, -1),
      `${chain.at(-1)} { cog: url(format: COG) plain: url bands { name } }`,
    );
    const path = join(scratch(), 'export.tif');
    writeFileSync(path, await download(cog));
    const result = await gdal(
      `
      from osgeo_utils.samples.validate_cloud_optimized_geotiff import validate
      ds = gdal.Open(given[0])
      warnings, errors, _ = validate(given[0], full_check=True)
      band = ds.GetRasterBand(1)
      coarse = band.GetOverview(band.GetOverviewCount() - 1) if band.GetOverviewCount() else band
      mean = lambda b: b.ReadAsArray()[b.GetMaskBand().ReadAsArray() > 0].mean()
      answer({**compare(ds, given[1]), "problems": warnings + errors, "layout": ds.GetMetadataItem("LAYOUT", "IMAGE_STRUCTURE"), "overviews": mean(coarse) / mean(band),
              "names": [ds.GetRasterBand(i + 1).GetDescription() for i in range(ds.RasterCount)], "remote": compare(gdal.Open("/vsicurl/" + given[2]), ds)["worst"]})
      `,
      [path, plain, cog],
    );
    expect(result).toMatchObject({
      worst: 0,
      masks: 0,
      shift: 0,
      problems: [],
      layout: 'COG',
      remote: 0,
      names: bands.map(({ name }: any) => name),
    });
    expect(result.overviews).toBeCloseTo(1, 1);
  }
});

test('NumPy arrays of any type and order come back in as an image', async () => {
  const like = await ask(server, file(ATLANTA), 'window(x: 10, y: 20, width: 3, height: 2) { id transform }');
  const names = await gdal(
    `
    a = np.arange(12).reshape(2, 2, 3)
    arrays = {"int64": a, "f4": a.astype("f4"), "f2": a.astype("f2"), "big": a.astype(">u2"), "fortran": np.asfortranarray(a.astype("u1"))}
    for name, array in {**arrays, "flags": a[0] > 2, "last": np.zeros((2, 3, 4))}.items():
        np.save(f"{given}/{name}.npy", array)
    answer(list(arrays))
    `,
    folder,
  );
  const array = (name: string) => `arrayImage(path: "${name}.npy", like: "${like.id}")`;
  for (const name of names) {
    expect(await ask(server, `${array(name)} { transform pixels { values } }`), name).toEqual({
      transform: like.transform,
      pixels: {
        values: [
          [
            [0, 1, 2],
            [3, 4, 5],
          ],
          [
            [6, 7, 8],
            [9, 10, 11],
          ],
        ],
      },
    });
  }
  expect(await ask(server, array('flags'), 'pixels', 'values')).toEqual([
    [
      [0, 0, 0],
      [1, 1, 1],
    ],
  ]);
  expect(await server.error(nested(array('last'), 'id'))).toMatchObject({
    code: 'BAD_USER_INPUT',
    message: expect.stringContaining('moveaxis'),
  });
});
