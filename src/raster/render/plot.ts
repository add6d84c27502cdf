import { z } from 'zod';
import { badInput } from '../../base/errors.js';
import { resizeGrid, type Window } from '../../geo/grid.js';
import type { Layer } from '../raster.js';
import { viewOn } from '../warp/resample.js';
import { encodePicture } from './pictures.js';
import { levelAt } from './tone.js';

/** gbdxtools' defaults: ten inches at 72 dpi, and a title of 22 points. */
const plotOptions = z.object({
  title: z.string().max(200).optional(),
  width: z.coerce.number().int().min(100).max(4096).default(720),
  height: z.coerce.number().int().min(100).max(4096).default(720),
  fontSize: z.coerce.number().int().min(4).max(200).default(22),
});

export type PlotOptions = z.output<typeof plotOptions>;

export function parsePlotOptions(given: unknown): PlotOptions {
  const result = plotOptions.safeParse(given);
  if (result.success) return result.data;
  const [{ path, message }] = result.error.issues;
  throw badInput(`The plot's "${path.join()}" cannot be used. ${message}.`);
}

const MARGIN = 16;
const BAR = { gap: 16, width: 18, labels: 56, fontSize: 12 };
/** A letter's width, as a share of the font's size. */
const LETTER = 0.62;

function escaped(text: string): string {
  return text
    .replace(/[\p{Cc}\p{Cs}\uFFFE\uFFFF]/gu, ' ')
    .replace(/[<>&]/g, (sign) => `&#${sign.charCodeAt(0)};`);
}

/** About five round numbers from `low` to `high`. */
function ticks(low: number, high: number): number[] {
  const magnitude = 10 ** Math.floor(Math.log10((high - low) / 6));
  const step = [1, 2, 5, 10].map((factor) => factor * magnitude).find((size) => (high - low) / size <= 7.5)!;
  const first = Math.ceil(low / step - 1e-9);
  return Array.from({ length: Math.floor(high / step + 1e-9) - first + 1 }, (_, index) =>
    Number(((first + index) * step).toPrecision(7)),
  );
}

function colourBar(
  { curve, tables }: Awaited<ReturnType<NonNullable<Layer['legend']>>>,
  frame: Window,
): string {
  const [low, high] = [curve.values[0], curve.values.at(-1)!];
  const x = frame.x + frame.width + BAR.gap;
  const stripes = Array.from({ length: frame.height }, (_, row) => {
    const level = Math.max(
      0,
      Math.min(1, levelAt(curve, high - ((high - low) * (row + 0.5)) / frame.height)),
    );
    const colour = tables.map((table) => table[Math.floor(level * (table.length - 1))]);
    return `<rect x="${x}" y="${frame.y + row}" width="${BAR.width}" height="1" fill="rgb(${colour.join()})"/>`;
  });
  const labels = ticks(low, high).map((value) => {
    const y = Math.round(frame.y + ((frame.height - 1) * (high - value)) / (high - low)) + 0.5;
    return `<path d="M${x + BAR.width} ${y}h4" stroke="#333"/><text x="${x + BAR.width + 7}" y="${y + 4}" font-size="${BAR.fontSize}">${value}</text>`;
  });
  return [
    ...stripes,
    `<rect x="${x - 0.5}" y="${frame.y - 0.5}" width="${BAR.width + 1}" height="${frame.height + 1}" fill="none" stroke="#333"/>`,
    ...labels,
  ].join('');
}

/** A PNG figure of a colour image. Text is set in the system's sans-serif font. */
export async function renderPlot(
  layer: Layer,
  { title, width, height, fontSize }: PlotOptions,
): Promise<Uint8Array> {
  const { grid } = layer.description;
  const legend = await layer.legend?.();
  const titleSize = title ? Math.min(fontSize, height / 6, (width - MARGIN) / (LETTER * title.length)) : 0;
  const [top, right] = [
    Math.round(MARGIN + 1.6 * titleSize),
    legend ? BAR.gap + BAR.width + BAR.labels : MARGIN,
  ];
  const room = { width: Math.max(1, width - MARGIN - right), height: height - top - MARGIN };
  const scale = Math.min(room.width / grid.width, room.height / grid.height);
  const size = {
    width: Math.max(1, Math.round(grid.width * scale)),
    height: Math.max(1, Math.round(grid.height * scale)),
  };
  const frame = {
    x: MARGIN + Math.floor((room.width - size.width) / 2),
    y: top + Math.floor((room.height - size.height) / 2),
    ...size,
  };

  const heading = title
    ? `<text x="${width / 2}" y="${frame.y - 0.7 * titleSize}" font-size="${titleSize}" text-anchor="middle">${escaped(title)}</text>`
    : '';
  const svg = `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" font-family="sans-serif" fill="#222">
    <rect width="100%" height="100%" fill="white"/>${heading}${legend ? colourBar(legend, frame) : ''}</svg>`;
  const { default: sharp } = await import('sharp');
  // Enlarged pixels stay square, as they do in matplotlib.
  const picture = await encodePicture(scale < 1 ? viewOn(layer, resizeGrid(grid, size)) : layer.at(1), 'PNG');
  const input = await sharp(picture)
    .resize({ ...size, fit: 'fill', kernel: 'nearest' })
    .png({ compressionLevel: 1 })
    .toBuffer();
  return sharp(Buffer.from(svg))
    .composite([{ input, left: frame.x, top: frame.y }])
    .png()
    .toBuffer();
}
