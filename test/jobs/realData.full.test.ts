import { readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { scratch, shared } from '../support/files.js';
import { python, run } from '../support/python.js';
import { serve } from '../support/server.js';
import { ended, startIngest, succeeded, upload } from './client.js';
import { download, EXPORT, imageAt, ordered, startWorkflow, task } from './imagery.js';

const WORLDVIEW = '1030010032D70A00';
const server = await serve({ flags: ['--archive', shared('data/imagery')] });
const served = await serve({ paths: [shared('data/imagery')] });
const onDisk = (path: string) => join(server.data, 'storage', path.replace('swath://', ''));
const validate = (file: string) =>
  run(
    '/usr/bin/python3',
    '-m',
    'osgeo_utils.samples.validate_cloud_optimized_geotiff',
    '--full-check=yes',
    file,
  );
const summary = async (on: typeof server, id: string) =>
  (
    await on.query(
      `{ image(id: "${id}") { proj transform dataType bands { name } statistics { count min max mean } } }`,
    )
  ).image;

test('every real product, once ordered, is the image that it is when served', async () => {
  const { catalog } = await server.query('{ catalog(first: 50) { nodes { id isOrdered } } }');
  const ids = catalog.nodes.map(({ id }: any) => id);
  expect(catalog.nodes.filter(({ isOrdered }: any) => !isOrdered)).toHaveLength(
    readdirSync(shared('data/imagery')).length,
  );
  const { acquisitions } = await ordered(server, ...ids);
  expect(acquisitions.map(({ state, error }) => error ?? state)).toEqual(ids.map(() => 'DELIVERED'));
  for (const id of ids) expect(await summary(server, id), id).toEqual(await summary(served, id));
});

describe('the WorldView-2 delivery', () => {
  test("is delivered as a COG that has the archive's values and metadata", async () => {
    const [{ location }] = (await ordered(server, WORLDVIEW)).acquisitions;
    const original = shared('data/imagery/worldview2-longmont/053792616010_01_P001_MUL');
    const name = readdirSync(onDisk(location!)).find((one) => one.endsWith('.TIF'))!;
    expect(await validate(join(onDisk(location!), name))).toMatch(/is a valid cloud optimized/);
    const script =
      'import sys, json, rasterio; a, b = map(rasterio.open, sys.argv[1:]); print(json.dumps([bool((a.read() == b.read()).all()), a.transform == b.transform]))';
    expect(await python(script, join(original, name), join(onDisk(location!), name))).toEqual([true, true]);
  });

  test('goes through AOP_Strip_Processor to an image of reflectance x 10,000', async () => {
    const [{ location: data }] = (await ordered(server, WORLDVIEW)).acquisitions;
    const outputs = [{ name: 'data', persist: true, persistLocation: 'pools/ms' }];
    const { files, events } = await succeeded(
      server,
      await startWorkflow(
        server,
        task(
          'ms',
          'AOP_Strip_Processor',
          { data, bands: 'MS', enable_pansharpen: false, enable_dra: false },
          { outputs },
        ),
        task('defaults', 'AOP_Strip_Processor', { data }),
      ),
    );
    const [ms, colour] = files.filter(({ name }) => name.endsWith('.tif'));
    const image = await imageAt(server, ms.path);
    expect(image).toMatchObject({
      proj: 'EPSG:4326',
      dataType: 'UINT16',
      bands: { length: 8, 5: { name: 'rededge' } },
    });
    const { image: acomp } = await server.query(
      `{ image(id: "${WORLDVIEW}", correction: ACOMP) { statistics { mean } } }`,
    );
    image.statistics.forEach(({ mean }, band) =>
      expect(Math.abs(mean! / acomp.statistics[band].mean / 10_000 - 1)).toBeLessThan(0.01),
    );
    expect(await imageAt(server, colour.path)).toMatchObject({ dataType: 'UINT8', bands: { length: 3 } });
    expect(events.map(({ note }) => note).join()).toMatch(/was not pansharpened/);
    for (const { path } of [ms, colour])
      expect(await validate(onDisk(path))).toMatch(/is a valid cloud optimized/);
  });

  test("is exported as a COG that GDAL reads with the image's pixels, mask and band names", async () => {
    const { image } = await served.query(
      `{ image(id: "${WORLDVIEW}", proj: "EPSG:3857") { id url(format: NPY) } }`,
    );
    const [{ url }] = (await succeeded(served, (await served.query(EXPORT, { image: image.id })).job.id))
      .files;
    const npy = join(scratch(), 'a.npy');
    writeFileSync(npy, await download(image.url));
    expect(await validate(`/vsicurl/${url}`)).toMatch(/is a valid cloud optimized/);
    const script = `import sys, json, numpy, rasterio
cog = rasterio.open(sys.argv[1]); ours, theirs = numpy.load(sys.argv[2]), cog.read(masked=True)
print(json.dumps([bool(numpy.array_equal(ours, theirs.filled(numpy.nan), equal_nan=True)), bool(theirs.mask.any()), cog.descriptions[1]]))`;
    expect(await python(script, url, npy)).toEqual([true, true, 'blue']);
  });
});

test('a full disk fails an upload and an export clearly, and both work once there is room', async () => {
  const limitFiles = (bytes: string) => run('prlimit', '--pid', served.pid, `--fsize=${bytes}:unlimited`);
  const { image } = await served.query(`{ image(id: "${WORLDVIEW}") { reproject(gsd: 1) { id } } }`);
  const exported = async () =>
    ended(served, (await served.query(EXPORT, { image: image.reproject.id })).job.id);
  const table = `lon,lat,pad\n1,2,${'x'.repeat(9e6)}\n`;
  await limitFiles('8000000');
  expect(await upload(served.url, 'a.csv', table)).toMatchObject({
    status: 503,
    errors: [{ message: expect.stringMatching(/disk is full/) }],
  });
  expect(await exported()).toMatchObject({
    errorCode: 'UNAVAILABLE',
    error: expect.stringMatching(/disk is full/),
    files: [],
  });
  await limitFiles('unlimited');
  expect((await exported()).state).toBe('SUCCEEDED');
  await succeeded(served, await startIngest(served, (await upload(served.url, 'a.csv', table)).path));
});
