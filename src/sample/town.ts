import { seededRandom } from '../base/random.js';
import { at, Canvas, type Frame, type Spot } from './canvas.js';
import {
  AVENUES,
  CENTRE,
  noise,
  paintGround,
  paintNotice,
  PLOT_DEPTH,
  shoreRadius,
  STREET_RADII,
  STREET_WIDTH,
} from './ground.js';
import type { Material } from './materials.js';

/** In the pan band's pixels. */
export const SIZE = { width: 2048, height: 1536 };
export const PIXEL_METRES = 0.5;

const STREETS = ['Lake Crescent', 'Middle Circuit', 'Field Parade'];
const ROOFS: Material[] = [
  'tileRoof',
  'tileRoof',
  'tileRoof',
  'slateRoof',
  'slateRoof',
  'whiteRoof',
  'whiteRoof',
  'blueRoof',
];
const PLOT_WIDTH = 21;
/** The sun stands in the north-east, as it does on a southern morning. */
const SUN = -Math.PI / 4;
const SHADE = 0.42;

export interface Parcel {
  street: string;
  number: number;
  corners: Spot[];
  /** At the middle of its street front, heading for its back fence. */
  front: Frame;
  hasPool: boolean;
}

type Random = () => number;

const polar = (radius: number, angle: number): Spot => [
  CENTRE[0] + radius * Math.cos(angle),
  CENTRE[1] + radius * Math.sin(angle),
];

export function layOutParcels(): Parcel[] {
  const random = seededRandom(11);
  const parcels: Parcel[] = [];
  for (const [ring, radius] of STREET_RADII.entries()) {
    // The inner side of the first street is the park.
    for (const side of ring === 0 ? [1] : [-1, 1]) {
      const [near, far] = [0, PLOT_DEPTH].map((depth) => radius + side * (STREET_WIDTH / 2 + depth));
      const verge = (STREET_WIDTH / 2 + 1) / Math.min(near, far);
      const span = (2 * Math.PI) / AVENUES - 2 * verge;
      const count = Math.floor((span * Math.min(near, far)) / PLOT_WIDTH);
      for (let n = 0; n < count * AVENUES; n++) {
        const from = (Math.floor(n / count) * 2 * Math.PI) / AVENUES + verge + ((n % count) * span) / count;
        const [to, middle] = [from + span / count, from + span / count / 2];
        parcels.push({
          street: STREETS[ring],
          number: 2 * n + (side > 0 ? 1 : 2),
          corners: [polar(near, from), polar(near, to), polar(far, to), polar(far, from)],
          front: { origin: polar(near, middle), angle: side > 0 ? middle : middle + Math.PI },
          hasPool: random() < 0.5 - 0.1 * ring,
        });
      }
    }
  }
  return parcels;
}

function shadowOf({ origin: [x, y], angle }: Frame, length: number): Frame {
  return { angle, origin: [x - length * Math.cos(SUN), y - length * Math.sin(SUN)] };
}

function paintTree(canvas: Canvas, origin: Spot, radius: number): void {
  const frame = { origin, angle: SUN };
  canvas.paint(shadowOf(frame, radius * 0.7), radius, null, (a, b) =>
    a * a + b * b < radius ** 2 ? 0.55 : 0,
  );
  canvas.paint(frame, radius * 1.15, 'tree', (a, b) => {
    const leaves = noise(origin[0] + a * 0.8, origin[1] + b * 0.8);
    return a * a + b * b < (radius * (0.85 + 0.3 * leaves)) ** 2
      ? 0.75 + 0.35 * (b / radius) + 0.6 * leaves
      : 0;
  });
}

/** A hipped roof: each of its four faces is lit by how it turns to the sun. */
function paintRoof(canvas: Canvas, frame: Frame, width: number, length: number, material: Material): void {
  canvas.paint(frame, Math.hypot(width, length) / 2, material, (across, along) => {
    const [toSide, toEnd] = [width / 2 - Math.abs(across), length / 2 - Math.abs(along)];
    if (toSide < 0 || toEnd < 0) return 0;
    const facing = toSide < toEnd ? (Math.sign(across) * Math.PI) / 2 : along > 0 ? 0 : Math.PI;
    return 0.95 + 0.25 * Math.cos(frame.angle + facing - SUN);
  });
}

function paintParcel(canvas: Canvas, { front, hasPool }: Parcel, random: Random): void {
  const between = (low: number, high: number): number => low + random() * (high - low);
  const side = random() < 0.5 ? -1 : 1;
  const [grass, tone] = [random() < 0.3 ? 'dryLawn' : 'lawn', between(0.75, 1.05)] as const;
  canvas.paint(at(front, 0, PLOT_DEPTH / 2), 22, grass, (across, along) =>
    Math.abs(across) < 10 && Math.abs(along) < 18
      ? tone + 0.15 * noise(across / 2 + tone * 99, along / 2)
      : 0,
  );
  canvas.box(at(front, side * 5, 4), 3.4, 9, 'concrete', between(0.8, 1));

  const [width, length, roof] = [
    between(13, 17),
    between(9, 11.5),
    ROOFS[Math.floor(random() * ROOFS.length)],
  ];
  const [house, wing] = [
    at(front, 0, 13.5),
    at(front, -side * (width / 2 - 3.5), between(0, 1) < 0.5 ? 9.5 : 17.5),
  ];
  canvas.box(shadowOf(house, 2), width, length, null, SHADE);
  canvas.box(shadowOf(wing, 1.6), 7, 11, null, 0.6);
  paintRoof(canvas, wing, 7, 11, roof);
  paintRoof(canvas, house, width, length, roof);

  const yard = at(front, side * between(1, 3.5), between(27, 30));
  if (hasPool) {
    const [across, along] = [between(7, 10), between(4, 5.5)];
    canvas.box(yard, across + 2.4, along + 2.4, 'concrete', 1.05);
    canvas.box(yard, across, along, random() < 0.12 ? 'coveredPool' : 'pool', between(0.9, 1.15));
  } else if (random() < 0.5) {
    canvas.box(shadowOf(yard, 1.2), 5, 4, null, SHADE);
    paintRoof(canvas, yard, 5, 4, ROOFS[Math.floor(random() * ROOFS.length)]);
  }
  for (let trees = Math.floor(between(1, 4)); trees > 0; trees--) {
    paintTree(
      canvas,
      at(front, -side * between(5, 9), random() < 0.3 ? between(1, 3) : between(27, 36)).origin,
      between(2, 4),
    );
  }
}

export function paintTown(parcels: Parcel[]): Canvas {
  const random = seededRandom(7);
  const canvas = new Canvas(SIZE.width, SIZE.height, PIXEL_METRES);
  paintGround(canvas);
  for (const parcel of parcels) paintParcel(canvas, parcel, random);
  for (let tree = 0; tree < 420; tree++) {
    const angle = random() * 2 * Math.PI;
    const inner = shoreRadius(angle) + 26;
    const origin = polar(inner + random() * (138 - inner), angle);
    if (noise(origin[0] / 40, origin[1] / 40) > 0.42) paintTree(canvas, origin, 2.5 + random() * 3);
  }
  for (let x = CENTRE[0] + 378; x < SIZE.width * PIXEL_METRES; x += 11) {
    for (const y of [-9, 9]) paintTree(canvas, [x, CENTRE[1] + y], 3 + random());
  }
  paintNotice(canvas, { origin: [893, 450], angle: 0 });
  return canvas;
}
