import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import type { Page } from 'playwright-core';
import sharp from 'sharp';
import { beforeAll, expect, test } from 'vitest';
import { mockSource } from '../raster/mockSource.js';
import { openPage } from '../support/browser.js';
import { serve, type Server } from '../support/server.js';
import { AUTHENTICATED, token } from '../support/tokens.js';

const PATIENTLY = { timeout: 60_000, interval: 300 };
const PARCELS = 'index=vector-sample-parcels';

let server: Server;
beforeAll(async () => {
  server = await serve({ paths: [] });
});

type Colour = (red: number, green: number, blue: number) => boolean;
const isGreen: Colour = (red, green, blue) => green > 110 && green > red + 50 && green > blue + 40;
const isRed: Colour = (red, green, blue) => red > 160 && green < 110 && blue < 110;

/** Waits until the map has drawn at least so many pixels of a colour. */
async function expectDrawn(page: Page, colour: Colour, least: number) {
  async function count() {
    const pixels = await sharp(await page.getByRole('main').screenshot())
      .removeAlpha()
      .raw()
      .toBuffer();
    let found = 0;
    for (let at = 0; at < pixels.length; at += 3)
      found += Number(colour(pixels[at], pixels[at + 1], pixels[at + 2]));
    return found;
  }
  await expect.poll(count, PATIENTLY).toBeGreaterThan(least);
}

const button = (page: Page, name: string | RegExp) => page.getByRole('button', { name, exact: true });
const fact = (page: Page, name: string) =>
  page.getByLabel('Inspector').locator(`dt:text-is("${name}") + dd`).innerText();

async function enter(page: Page, label: string, text: string) {
  await page.getByLabel(label, { exact: true }).fill(text);
  await page.keyboard.press('Enter');
}

async function drop(page: Page, name: string, content: string | Buffer) {
  const dataTransfer = await page.evaluateHandle(
    ({ name, bytes }) => {
      const transfer = new DataTransfer();
      transfer.items.add(new File([new Uint8Array(bytes)], name));
      return transfer;
    },
    { name, bytes: [...Buffer.from(content)] },
  );
  await page.dispatchEvent('body', 'drop', { dataTransfer });
}

test('the catalog is searched, and an archived record is ordered and shown', async () => {
  const page = await openPage(server.url);
  await page.getByText('2 records').waitFor();
  await page.waitForURL(/image=SYNTHETIC-SPRING/);
  expect(
    await page
      .locator('.thumbnail img')
      .last()
      .evaluate((img: any) => img.decode().then(() => img.width)),
  ).toBeGreaterThan(0);
  await enter(page, 'Search', 'item_date:(');
  await page.getByRole('alert').waitFor();
  await enter(page, 'Search', 'item_date:<2000-01-01');
  await page.getByText('No record matches').waitFor();
  await enter(page, 'Search', 'item_date:>2025-01-01');
  await page.getByText('1 record').waitFor();

  await button(page, /SYNTHETIC-SUMMER/).click();
  await button(page, 'Order it').click();
  await button(page, 'Infrared').click();
  await expectDrawn(page, isRed, 50_000);
});

test('an image is restyled, inspected, downloaded and opened in GraphiQL, and its URL holds it all', async () => {
  const { image } = await server.query(`{ image(id: "SYNTHETIC-SPRING", correction: DN) {
    valuesAt(points: [[138.2031, -34.9081]])
  } }`);
  const [, , , , red, , nir] = image.valuesAt[0];

  const page = await openPage(`${server.url}/?image=SYNTHETIC-SPRING#17/-34.9081/138.2031`);
  await page.getByLabel('Correction').selectOption('DN');
  await enter(page, 'Formula', 'nri - red');
  expect(await page.getByRole('alert').innerText()).toContain('Did you mean "nir"');
  await enter(page, 'Formula', 'nir - red');
  await page.getByLabel('Colormap').selectOption('RdYlGn');
  await page.getByLabel('Stretch').selectOption('10,90');

  await page.reload();
  await expectDrawn(page, isGreen, 50_000);
  await page.locator('canvas').press('Enter');
  expect([await fact(page, 'red'), await fact(page, 'formula')]).toEqual([String(red), String(nir - red)]);

  const [download] = await Promise.all([page.waitForEvent('download'), button(page, 'PNG').click()]);
  const { width } = await sharp(readFileSync(await download.path())).metadata();
  // 752 pixels of map at zoom 17 are 368 m, in pixels of 2 m.
  expect(Math.abs(width - 184)).toBeLessThan(10);

  const [graphiql] = await Promise.all([
    page.waitForEvent('popup'),
    page.getByRole('link', { name: 'Open in GraphiQL' }).click(),
  ]);
  await graphiql.getByText('"nir - red"').waitFor();
  await graphiql.getByRole('button', { name: /^Execute/ }).click();
  await graphiql.getByLabel('Result Window').getByText('"tileJson"', { exact: true }).waitFor();

  await page.goBack();
  await expect.poll(() => page.getByLabel('Stretch').inputValue(), PATIENTLY).toBe('');
});

test('parcels with pools are green and the rest red, with a histogram and geohash cells', async () => {
  const page = await openPage(`${server.url}/?${PARCELS}`);
  await page.getByLabel('Colour by').selectOption('class_name');
  await expectDrawn(page, isRed, 500);
  await expectDrawn(page, isGreen, 500);
  const pools = page
    .getByLabel('Legend')
    .getByRole('listitem')
    .filter({ hasText: /^Swimming pool/ });
  expect(await pools.locator('i').getAttribute('style')).toContain('rgb(46, 230, 123)');
  const { aggregations } = await server.query(
    '{ aggregations(aggs: "date_hist:M") { buckets { key count } } }',
  );
  expect(await page.getByRole('img', { name: 'Items by month' }).locator('title').allTextContents()).toEqual(
    aggregations[0].buckets.map(({ key, count }: any) => `${key.slice(0, 7)}: ${count} items`),
  );

  await page.getByLabel('Geohash cells').check();
  await page.getByText(/Items in \d\d+ cells/).waitFor();
  await expectDrawn(page, (red, green, blue) => red > 130 && green > 130 && blue < 110, 300);
});

test('on a phone, with a token and no data: a dropped file is ingested, and its text stays text', async () => {
  const locked = await serve({ flags: AUTHENTICATED });
  const page = await openPage(locked.url, { viewport: { width: 360, height: 700 } });
  await enter(page, 'Token', 'wrong');
  expect(await page.getByRole('alert').innerText()).toContain('not valid');
  await enter(page, 'Token', await token({ sub: 'ann', scope: 'write' }));
  await page.getByText('The catalog is empty').waitFor();

  await drop(page, 'broken.geojson', '{"type": ');
  await page.getByLabel('Uploads').locator('.error').waitFor();
  await button(page, 'Dismiss').click();

  const markup = '<img src=x onerror=alert(1)>';
  await drop(page, 'sites.csv', `lon,lat,note\n10,50,${markup}\n10,95,north of the pole\n`);
  await page.getByText('1 item written, 1 row rejected.').waitFor();
  await button(page, 'Dismiss').click();
  await page.getByLabel('Colour by').selectOption('note');
  expect(await page.getByLabel('Legend').innerText()).toContain(markup);
  await expect
    .poll(async () => {
      await page.locator('canvas').press('Enter');
      return page.getByLabel('Inspector').count();
    }, PATIENTLY)
    .toBe(1);
  expect(await fact(page, 'note')).toBe(markup);
  expect(await page.locator('img[src=x]').count()).toBe(0);
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(360);
});

test('a dropped GeoTIFF is shown over the basemap, and comes back as a GeoTIFF', async () => {
  const create = { width: 256, height: 256, channels: 3, background: 'red' } as const;
  const tile = await sharp({ create }).png().toBuffer();
  const tiles = await mockSource();
  tiles.intercept = (_, response) =>
    response.writeHead(200, { 'access-control-allow-origin': '*' }).end(tile);
  const empty = await serve({ flags: ['--basemap', `red=${tiles.url}/{z}/{x}/{y}.png`] });
  const page = await openPage(empty.url);
  await expectDrawn(page, isRed, 100_000);
  await page.getByLabel('Basemap').selectOption('Outlines only');
  await expectDrawn(page, (...pixel) => !isRed(...pixel), 500_000);

  const { image } = await server.query(`{ image(id: "SYNTHETIC-SPRING", correction: DN) {
    aoi(bbox: [138.202, -34.909, 138.204, -34.907]) { url shape { bands height width } } } }`);
  await drop(page, 'corner.tif', Buffer.from(await (await fetch(image.aoi.url)).arrayBuffer()));
  await button(page, 'Infrared').click();
  await expectDrawn(page, isRed, 10_000);

  const [download] = await Promise.all([page.waitForEvent('download'), button(page, 'GeoTIFF').click()]);
  const { size, bands } = JSON.parse(execFileSync('gdalinfo', ['-json', await download.path()]).toString());
  expect({ bands: bands.length, width: size[0], height: size[1] }).toEqual(image.aoi.shape);
});
