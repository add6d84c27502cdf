import { readdirSync, readFileSync, renameSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { ask, image, nested, put, rows, writeTiff } from '../raster/images.js';
import { scratch } from '../support/files.js';
import { serve, type Server } from '../support/server.js';
import { CATALOG_ID, imd, writeIkonos, writeWorldView } from './deliveries.js';

const root = scratch();
const folder = join(root, 'delivery');
let server: Server;
beforeAll(async () => {
  server = await serve({ paths: [root] });
});

/** Puts another delivery in the served folder. */
async function deliver(write: () => Promise<unknown>) {
  rmSync(folder, { recursive: true, force: true });
  await write();
  await server.query('mutation { registerImagery(path: ".") { records { id } } }');
}
const at = (lon: number) => `valuesAt(points: [[${lon}, 49.997]])`;
const valueAt = async (field: string, band: string, lon = 10.00205) =>
  (await ask(server, field, `select(bands: ["${band}"])`, at(lon)))[0][0];

/** Reflectance under a sun 30 degrees high, at perihelion: 0.98329 AU. */
const reflectance = (radiance: number, irradiance: number) =>
  (Math.PI * radiance * 0.98329 ** 2) / (irradiance * 0.5);

test.each([
  ['WV01', 'PAN', 'pan', 1.016, -3.932, 1478.62],
  ['WV02', 'MS', 'red', 0.969, -2.257, 1538.85],
  ['WV03', 'MS', 'nir', 0.982, -3.752, 1055.94],
  ['WV04', 'MS', 'blue', 1, 0, 2004.61],
  ['GE01', 'MS', 'green', 1.001, -4.352, 1828.83],
  ['QB02', 'PAN', 'pan', 0.876, -2.157, 1370.92],
] as const)(
  '%s %s is calibrated by the formula',
  async (satellite, group, band, gain, offset, irradiance) => {
    await deliver(() => writeWorldView(folder, { satellite, group }));
    expect(await valueAt(image(CATALOG_ID), band)).toBeCloseTo(
      reflectance(gain * 120 * 0.2 + offset, irradiance),
      4,
    );
  },
);

test.each([false, true])(
  'tiles and parts join into one record, and pan sharpens it (raw: %s)',
  async (raw) => {
    await deliver(async () => {
      for (const part of [1, 2])
        for (const group of ['MS', 'PAN'] as const)
          await writeWorldView(join(folder, `${part}${group}`), { part, group, raw });
    });
    expect(
      await ask(server, `catalogRecord(id: "${CATALOG_ID}") { parts cloudCover acompAvailable }`),
    ).toEqual({
      parts: ['scene-MS-P001', 'scene-PAN-P001', 'scene-MS-P002', 'scene-PAN-P002'],
      cloudCover: 12.5,
      acompAvailable: true,
    });
    for (const more of ['', 'pansharpen: true']) {
      const found = await Promise.all(
        [10.00105, 10.00505, 10.00845].map((lon) =>
          valueAt(image(CATALOG_ID, `correction: DN ${more}`), 'red', lon),
        ),
      );
      expect(found).toEqual([110, 150, 120]);
    }
    expect(await ask(server, image('scene-PAN-P002'), 'shape { bands width }')).toEqual({
      bands: 1,
      width: 256,
    });
    // A part has the haze of its whole product.
    expect(await valueAt(image('scene-MS-P001', 'correction: ACOMP'), 'red')).toBe(
      await valueAt(image(CATALOG_ID, 'correction: ACOMP'), 'red'),
    );
  },
);

test('metadata reads the same with CRLF, a byte-order mark, UTF-16, another key order and another letter case', async () => {
  await deliver(() => writeWorldView(folder));
  const clean = await ask(server, image(CATALOG_ID), at(10.005));
  const text = readFileSync(join(folder, 'scene-MS-P001.IMD'), 'utf8');
  const reordered =
    text
      .match(/BEGIN_GROUP[^]*?END_GROUP.*\n/g)!
      .reverse()
      .join('') + 'radiometricEnhancement="Off";';
  for (const content of [
    text.replaceAll('\n', '\r\n'),
    text.replaceAll('\n', '\r'),
    `\ufeff${text}`,
    Buffer.from(`\ufeff${text}`, 'utf16le'),
    reordered,
  ]) {
    put(join(folder, 'scene-MS-P001.IMD'), content);
    expect(await ask(server, image(CATALOG_ID), at(10.005))).toEqual(clean);
  }
  for (const name of readdirSync(folder)) renameSync(join(folder, name), join(folder, name.toLowerCase()));
  expect(await ask(server, image(CATALOG_ID), at(10.005))).toEqual(clean);
});

test('fill is where every band is 0, and an enhanced delivery has no calibration', async () => {
  await deliver(async () => {
    await writeTiff(join(folder, 'a.tif'), [[[0, 0, 5]], [[0, 7, 5]]]);
    put(join(folder, 'a.imd'), imd({ letters: ['R', 'N'], enhancement: 'DRA/Color' }));
  });
  expect(await ask(server, image(CATALOG_ID), 'select(bands: ["red"])', 'pixels', 'values')).toEqual([
    [[null, 0, 5]],
  ]);
  expect(await ask(server, `catalogRecord(id: "${CATALOG_ID}")`, 'acompAvailable')).toBe(false);
  expect((await server.error(nested(image(CATALOG_ID, 'correction: TOA'), 'id'))).message).toContain(
    'no calibration',
  );
});

test('a delivery that lacks a tile, a band or its metadata gives the rest, and says what is missing', async () => {
  await deliver(async () => {
    await writeWorldView(folder);
    rmSync(join(folder, 'scene-MS_R1C2-P001.TIF'));
  });
  expect(
    await ask(server, `catalogRecord(id: "${CATALOG_ID}") { missing image { shape { width } } }`),
  ).toEqual({ missing: ['the tile scene-MS_R1C2-P001.TIF'], image: { shape: { width: 32 } } });

  const id = 'LC09_L1TP_016037_20220813_20220814_02_T1';
  await deliver(() =>
    Promise.all(
      [2, 4].map((band) => writeTiff(join(folder, `${id}_b${band}.tif`.toLowerCase()), [[[band]]])),
    ),
  );
  expect(await ask(server, `${image(id)} { bands { name } record { sensor acquiredAt } }`)).toEqual({
    bands: [{ name: 'blue' }, { name: 'red' }],
    record: { sensor: 'LANDSAT09', acquiredAt: '2022-08-13T00:00:00.000Z' },
  });
  expect((await server.error(nested(image(id), 'ndvi', 'id'))).message).toContain('B5 (nir)');
  expect((await server.error(nested(image(id, 'correction: TOA'), 'id'))).message).toContain(`${id}_MTL.txt`);

  put(
    join(folder, `${id}_MTL.txt`),
    `GROUP = LEVEL1_RADIOMETRIC_RESCALING\n${[2, 4].map((band) => `REFLECTANCE_MULT_BAND_${band} = 0.1\nREFLECTANCE_ADD_BAND_${band} = -0.1\n`).join('')}END_GROUP = X\nSUN_ELEVATION = 30`,
  );
  await server.query('mutation { registerImagery(path: ".") { records { id } } }');
  expect((await ask(server, image(id), 'pixels', 'values')).flat(2)).toEqual([
    expect.closeTo(0.2, 6),
    expect.closeTo(0.6, 6),
  ]);
});

test('IKONOS band files are stacked, placed by their RPCs, calibrated and pansharpened', async () => {
  await deliver(() => writeIkonos(folder));
  expect(
    await ask(server, `${image('po_1234')} { bands { name } record { id acquiredAt cloudCover } }`),
  ).toEqual({
    bands: ['blue', 'green', 'red', 'nir'].map((name) => ({ name })),
    record: { id: 'po_1234_0000000', acquiredAt: '2005-01-02T10:30:00.000Z', cloudCover: 4 },
  });
  const red = reflectance((0.94 * 1e4 * 500) / (949 * 65.8) - 4.767, 1517.76);
  for (const more of ['', 'pansharpen: true'])
    expect(await valueAt(image('po_1234', more), 'red')).toBeCloseTo(red, 4);
});

test('a Sentinel-1 SAFE folder is recognised by its names', async () => {
  const id = 'S1B_EW_GRDM_1SDH_20190102T030405_20190102T030505_014000_01A000_ABCD';
  await deliver(() =>
    writeTiff(join(folder, `${id}.SAFE/measurement/s1b-ew-grd-hh-20190102t030405-001.tiff`), [
      rows(2, 2, (x) => 9 * x),
    ]),
  );
  expect(await ask(server, `${image(id)} { pixels { values } record { acquiredAt missing } }`)).toEqual({
    pixels: {
      values: [
        [
          [null, 9],
          [null, 9],
        ],
      ],
    },
    record: { acquiredAt: '2019-01-02T03:04:05.000Z', missing: ['the HV measurement'] },
  });
});
