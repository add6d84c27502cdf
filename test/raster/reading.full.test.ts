import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { scratch, shared } from '../support/files.js';
import { serve, type Server } from '../support/server.js';
import { ask, decode, download, file, nested, tileAt } from './images.js';
import { gdal } from './oracle.js';

const folder = scratch();
let server: Server;
beforeAll(async () => {
  server = await serve({ paths: [shared('data/geotiffs'), shared('data/imagery'), folder] });
});

/** The files whose pixels, mask or position differ from GDAL's. A JPEG decoder may round otherwise. */
async function differing(paths: string[]) {
  expect(paths.length).toBeGreaterThan(0);
  const pairs = [];
  for (const path of paths) pairs.push([await ask(server, file(path), 'url'), path]);
  const results = await gdal('answer([compare(*pair) for pair in given])', pairs);
  return paths
    .map((path, index) => ({ path, ...results[index] }))
    .filter(
      ({ path, worst, mean, masks, shift }) =>
        !((/jpeg|goes/i.test(path) ? worst <= 4 && mean < 0.5 : worst === 0) && masks === 0 && shift < 0.01),
    );
}

function tiffsIn(top: string, prefix = '') {
  const names = readdirSync(top, { recursive: true }) as string[];
  return names
    .filter((name) => /\.tiff?$/i.test(name) && name.startsWith(prefix))
    .map((name) => join(top, name));
}

test("every real TIFF gives GDAL's pixels, mask and position", async () => {
  expect(await differing([...tiffsIn(shared('data/geotiffs')), ...tiffsIn(shared('data/imagery'))])).toEqual(
    [],
  );
});

test("every type, codec and layout that GDAL writes gives GDAL's pixels", async () => {
  await gdal(
    `
    layouts = {
        "strips": ["BLOCKYSIZE=7"],
        "planar-be": ["INTERLEAVE=BAND", "ENDIANNESS=BIG"],
        "tiles-big-be": ["TILED=YES", "BLOCKXSIZE=32", "BLOCKYSIZE=16", "BIGTIFF=YES", "ENDIANNESS=BIG"],
        "tiles-planar": ["TILED=YES", "BLOCKXSIZE=16", "BLOCKYSIZE=48", "INTERLEAVE=BAND"],
    }
    for kind in "u1 u2 i2 u4 i4 f4 f8".split():
        low, high = (-1e6, 1e6) if kind[0] == "f" else (np.iinfo(kind).min, np.iinfo(kind).max)
        ds = memory(rng.uniform(low, high, (3, 53, 71)).astype(kind))
        codecs = [[c] for c in "NONE PACKBITS LERC LERC_DEFLATE LERC_ZSTD".split()]
        codecs += [[c, f"PREDICTOR={p}"] for c in ("DEFLATE", "LZW", "ZSTD") for p in ((1, 2, 3) if kind[0] == "f" else (1, 2))]
        for codec, *more in codecs:
            for name, layout in layouts.items():
                save(f"{given}/matrix-{kind}-{codec}-{''.join(more)[-1:]}-{name}.tif", ds, f"COMPRESS={codec}", *more, *layout)
    `,
    folder,
  );
  expect(await differing(tiffsIn(folder, 'matrix'))).toEqual([]);
});

test("pictures' codecs, odd depths, sparse blocks and every kind of mask give GDAL's pixels", async () => {
  await gdal(
    `
    path = lambda name: f"{given}/odd-{name}.tif"
    y, x = np.mgrid[:100, :130]
    smooth = np.array([x + y, 2 * y, 255 - x, 255 * (x > 40)], "u1")
    for name, layout in {"strips": ["BLOCKYSIZE=16"], "tiles": ["TILED=YES", "BLOCKXSIZE=48", "BLOCKYSIZE=32"]}.items():
        for bands in (1, 2, 3, 4):
            save(path(f"jpeg{bands}-{name}"), memory(smooth[:bands]), "COMPRESS=JPEG", *layout, *(["ALPHA=UNSPECIFIED"] if bands == 4 else []))
        save(path(f"jpeg-ycbcr-{name}"), memory(smooth[:3]), "COMPRESS=JPEG", "PHOTOMETRIC=YCBCR", *layout)
        save(path(f"jpeg-planar-{name}"), memory(smooth[:3]), "COMPRESS=JPEG", "INTERLEAVE=BAND", *layout)
        for bands in (3, 4):
            for lossless in ("YES", "NO"):
                save(path(f"webp{bands}-{lossless}-{name}"), memory(smooth[:bands]), "COMPRESS=WEBP", f"WEBP_LOSSLESS={lossless}", *layout, "PHOTOMETRIC=RGB", *(["ALPHA=YES"] if bands == 4 else []))
        save(path(f"lerc-alpha-{name}"), memory(smooth), "COMPRESS=LERC", "PHOTOMETRIC=RGB", "ALPHA=YES", *layout)
        for bits, kind in ((1, "u1"), (2, "u1"), (4, "u1"), (7, "u1"), (11, "u2"), (12, "u2"), (17, "u4"), (24, "u4"), (31, "u4")):
            for order in ("LITTLE", "BIG"):
                save(path(f"{bits}bits-{order}-{name}"), memory(rng.integers(0, 2**bits, (2, 37, 53)).astype(kind)), f"NBITS={bits}", "COMPRESS=LZW", f"ENDIANNESS={order}", *layout)
        save(path(f"half-{name}"), memory(rng.normal(0, 100, (2, 37, 53)).astype("f4")), "NBITS=16", *layout)
        holes = np.where(x < 60, np.nan, x / 7).astype("f4")
        save(path(f"lerc-nan-{name}"), memory(holes), "COMPRESS=LERC", *layout)
        save(path(f"sparse-{name}"), memory(np.where(y < 64, 9, x).astype("i2"), nodata=9), "SPARSE_OK=YES", *layout)
        save(path(f"sparse-zero-{name}"), memory(np.where(y < 64, 0, x).astype("u2")), "SPARSE_OK=YES", "COMPRESS=DEFLATE", *layout)
    save(path("wide"), memory(rng.integers(0, 9999, (2, 300, 2500)).astype("u2")))
    save(path("lzw-full-table"), memory(rng.integers(0, 256, (300, 300)).astype("u1")), "COMPRESS=LZW", "BLOCKYSIZE=300")
    save(path("band-nodata"), memory(rng.integers(0, 4, (3, 20, 20)).astype("u1"), nodata=2))
    save(path("float-nodata"), memory(np.where(x < 9, -3.4028235e38, x).astype("f4"), nodata=-3.4028235e38))
    save(path("grey-alpha"), memory(smooth[[0, 3]].astype("u2")), "ALPHA=YES")
    for internal in ("YES", "NO"):
        gdal.SetConfigOption("GDAL_TIFF_INTERNAL_MASK", internal)
        ds = gdal.GetDriverByName("GTiff").CreateCopy(path(f"mask-{internal}"), memory(smooth[:3]))
        ds.CreateMaskBand(gdal.GMF_PER_DATASET)
        ds.GetRasterBand(1).GetMaskBand().WriteArray(255 * (x > y))
        ds = None
    save(path("world"), memory(smooth[0], crs=None, transform=(100, 2, 0.5, 900, 0.25, -3)), "PROFILE=BASELINE", "TFW=YES")
    save(path("south-up"), memory(smooth[0], transform=(500000, 10, 0, 4400000, 0, 10)))
    ds = memory(smooth[0], transform=(500000, 8, 6, 4400000, 6, -8))
    ds.SetMetadataItem("AREA_OR_POINT", "Point")
    save(path("rotated-point"), ds)
    `,
    folder,
  );
  expect(await differing(tiffsIn(folder, 'odd'))).toEqual([]);
});

test('signed bytes keep their sign', async () => {
  await gdal(
    `save(given, memory(np.array([[-128, -1, 127]], "i1").view("u1")), "PIXELTYPE=SIGNEDBYTE")`,
    join(folder, 'signed.tif'),
  );
  expect(await ask(server, file('signed.tif'), 'pixels { dataType values }')).toEqual({
    dataType: 'INT8',
    values: [[[-128, -1, 127]]],
  });
});

test('internal and external overviews are read where a coarser level will do', async () => {
  await gdal(
    `
    for name, mode in (("internal", gdal.GA_Update), ("external", gdal.GA_ReadOnly)):
        save(f"{given}/{name}.tif", memory(np.full((512, 512), 1, "u1")))
        ds = gdal.Open(f"{given}/{name}.tif", mode)
        ds.BuildOverviews("NEAREST", [2, 4])
        ds = None
        ds = gdal.Open(f"{given}/{name}.tif" + ("" if mode == gdal.GA_Update else ".ovr"), gdal.GA_Update)
        band = ds.GetRasterBand(1)
        band.GetOverview(band.GetOverviewCount() - 1).Fill(4)
        ds = band = None
    `,
    folder,
  );
  for (const name of ['internal.tif', 'external.tif']) {
    expect(await ask(server, file(name), 'statistics { mean }')).toEqual([{ mean: 1 }]);
    expect(await ask(server, file(name), 'statistics(maxSize: 128) { mean count }')).toEqual([
      { mean: 4, count: 128 * 128 },
    ]);
  }
});

test('a palette keeps its indices, is shown in its colours, and is exported', async () => {
  await gdal(
    `
    ds, table = memory(np.array([[0, 1]], "u1")), gdal.ColorTable()
    table.SetColorEntry(0, (10, 20, 30))
    table.SetColorEntry(1, (200, 100, 0))
    ds.GetRasterBand(1).SetColorTable(table)
    save(given, ds)
    `,
    join(folder, 'palette.tif'),
  );
  expect(await ask(server, file('palette.tif'), 'pixels', 'values')).toEqual([[[0, 1]]]);
  expect(await ask(server, file('palette.tif'), 'rgb', 'pixels', 'values')).toEqual([
    [[10, 200]],
    [[20, 100]],
    [[30, 0]],
  ]);
  const url = await ask(server, file('palette.tif'), 'url');
  expect(
    await gdal('ds = load(given); answer(ds.GetRasterBand(1).GetColorTable().GetColorEntry(1))', url),
  ).toEqual([200, 100, 0, 255]);
});

test('EPSG and user-defined CRSs put a pixel where GDAL does, and so do their exports', async () => {
  const systems = [
    ...[
      'EPSG:27700',
      'EPSG:2263',
      'EPSG:28992',
      'EPSG:3413',
      'EPSG:3857',
      'EPSG:2056',
      'EPSG:27572',
      'EPSG:26714',
      'ESRI:54009',
    ],
    '+proj=tmerc +lat_0=10 +lon_0=21.5 +k=0.9999 +x_0=1000 +y_0=2000 +datum=WGS84',
    '+proj=lcc +lat_0=39 +lon_0=-96 +lat_1=33 +lat_2=45 +x_0=600000 +datum=NAD83 +units=us-ft',
    '+proj=lcc +lat_0=46 +lat_1=46 +lon_0=2 +k_0=0.9998 +x_0=600000 +y_0=200000 +ellps=GRS80',
    '+proj=aea +lat_0=23 +lon_0=-96 +lat_1=29.5 +lat_2=45.5 +datum=WGS84',
    '+proj=laea +lat_0=45 +lon_0=-100 +datum=WGS84',
    '+proj=stere +lat_0=-90 +lat_ts=-70 +lon_0=30 +datum=WGS84',
    '+proj=merc +lat_ts=41 +lon_0=100 +datum=WGS84',
    '+proj=sinu +R=6371007.181',
    '+proj=utm +zone=33 +ellps=intl +towgs84=-87,-98,-121',
  ];
  const expected = await gdal(
    `
    for index, crs in enumerate(given["systems"]):
        save(f"{given['folder']}/crs{index}.tif", memory(np.ones((2, 2), "u1"), crs, (400000, 1, 0, 4800000 if "26714" in crs else 300000, 0, -1)))
    answer([lonlat(f"{given['folder']}/crs{index}.tif", 0, 0) for index in range(len(given["systems"]))])
    `,
    { systems, folder },
  );
  const images = await Promise.all(
    systems.map((_, index) => ask(server, `${file(`crs${index}.tif`)} { footprint url }`)),
  );
  const exported = await gdal(
    'answer([lonlat(url, 0, 0) for url in given])',
    images.map(({ url }) => url),
  );
  systems.forEach((crs, index) => {
    const miss = ([lon, lat]: number[]) =>
      Math.hypot(lon - expected[index][0], lat - expected[index][1]) * 111_000;
    expect(Math.min(...images[index].footprint.coordinates[0].map(miss)), crs).toBeLessThan(0.01);
    expect(miss(exported[index]), `${crs}, exported`).toBeLessThan(0.01);
  });
});

test('a file across the antimeridian has a narrow box, and tiles on both sides', async () => {
  const { bounds, tileUrl, footprint } = await ask(
    server,
    `${file('cog_dateline.tif')} { bounds(proj: "EPSG:4326") tileUrl footprint }`,
  );
  expect([Math.floor(bounds[0]), Math.ceil(bounds[2]), footprint.type]).toEqual([177, -178, 'MultiPolygon']);
  for (const lon of [179.9, -179.9]) {
    const tile = await decode(await download(tileAt(tileUrl, lon, 51.7, 10).url));
    expect(tile.at(128, 128)[3]).toBe(255);
  }
});

test('a tile of a COG of 40,000 x 40,000 reads only the blocks that it needs', async () => {
  await gdal(
    `
    ds = gdal.GetDriverByName("GTiff").Create(given, 40000, 40000, 1, gdal.GDT_Byte, ["TILED=YES", "BLOCKXSIZE=512", "BLOCKYSIZE=512", "COMPRESS=ZSTD", "ZSTD_LEVEL=1"])
    ds.SetGeoTransform((0, 1, 0, 40000, 0, -1))
    ds.SetProjection("EPSG:3857")
    ds.BuildOverviews("NONE", [2, 4, 8, 16, 32, 64, 128])
    ds = None
    `,
    join(folder, 'huge.tif'),
  );
  const template = await ask(server, file('huge.tif'), 'tileUrl');
  for (const zoom of [17, 13, 9]) {
    const before = await server.metric('swath_blocks_decoded_total');
    await download(tileAt(template, 0.18, 0.18, zoom).url);
    const blocks = (await server.metric('swath_blocks_decoded_total')) - before;
    expect(blocks).toBeGreaterThan(0);
    expect(blocks).toBeLessThanOrEqual(4);
  }
  expect((await server.error(nested(file('huge.tif'), 'pixels', 'base64'))).code).toBe('LIMIT_EXCEEDED');
});
