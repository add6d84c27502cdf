import { execFileSync } from 'node:child_process';
import { chromium, type Browser, type BrowserContextOptions } from 'playwright-core';
import { afterAll, expect, onTestFinished } from 'vitest';

const FLAGS = [
  '--disable-gpu',
  '--enable-unsafe-swiftshader',
  '--disable-quic',
  '--no-first-run',
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-sync',
  '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1',
];

let browser: Promise<Browser> | undefined;
afterAll(async () => (await browser)?.close());

/** A page in Chromium. The test fails if it throws, breaks its content policy or asks another host for anything. */
export async function openPage(url: string, options: BrowserContextOptions = {}) {
  const executablePath = process.env.CHROMIUM ?? execFileSync('which', ['chromium']).toString().trim();
  browser ??= chromium.launch({ executablePath, args: FLAGS });
  const context = await (await browser).newContext({ viewport: { width: 1100, height: 720 }, ...options });
  context.setDefaultTimeout(60_000);

  const faults: string[] = [];
  context.on('weberror', (event) => faults.push(String(event.error().stack)));
  context.on('console', (line) => /Content Security Policy/.test(line.text()) && faults.push(line.text()));
  context.on(
    'request',
    (request) => /^https?:\/\/(?!127\.0\.0\.1:)/.test(request.url()) && faults.push(request.url()),
  );
  onTestFinished(async () => {
    await context.close();
    expect(faults).toEqual([]);
  });

  const page = await context.newPage();
  await page.goto(url);
  return page;
}
