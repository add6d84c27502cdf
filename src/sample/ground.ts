import { seededRandom } from '../base/random.js';
import { at, type Canvas, type Frame, type Spot } from './canvas.js';
import { MATERIALS, type Material } from './materials.js';

/** Metres. The town is rings of streets round a lake, and six avenues. */
export const CENTRE: Spot = [400, 384];
export const STREET_RADII = [150, 236, 322];
export const STREET_WIDTH = 12;
export const PLOT_DEPTH = 37;
export const AVENUES = 6;
const TOWN_RADIUS = STREET_RADII[2] + STREET_WIDTH / 2 + PLOT_DEPTH;
const FIELDS: Material[] = ['crop', 'soil', 'straw', 'crop', 'dryLawn', 'crop', 'soil'];

const CODES = new Map(MATERIALS.map((name, code) => [name, code]));
const LATTICE = Float32Array.from({ length: 2 ** 16 }, seededRandom(5));

const fraction = (value: number): number => value - Math.floor(value);

/** Smooth noise from 0 to 1, with one bump to a unit. */
export function noise(x: number, y: number): number {
  const column = Math.floor(x);
  const row = Math.floor(y);
  const u = x - column;
  const v = y - row;
  const index = column + row * 251;
  const top = LATTICE[index & 0xffff] * (1 - u) + LATTICE[(index + 1) & 0xffff] * u;
  return (
    top * (1 - v) + (LATTICE[(index + 251) & 0xffff] * (1 - u) + LATTICE[(index + 252) & 0xffff] * u) * v
  );
}

export function shoreRadius(angle: number): number {
  return 72 + 11 * Math.sin(2 * angle + 1) + 7 * Math.sin(3 * angle) + 3 * Math.sin(5 * angle);
}

function inTown(radius: number, angle: number): Material {
  const sector = (2 * Math.PI) / AVENUES;
  let toStreet =
    radius > STREET_RADII[0] ? Math.abs(angle - Math.round(angle / sector) * sector) * radius : Infinity;
  for (const street of STREET_RADII) toStreet = Math.min(toStreet, Math.abs(radius - street));
  if (toStreet < STREET_WIDTH / 2) return toStreet < 4.2 ? 'asphalt' : 'concrete';
  if (radius > 118) return 'lawn';
  const fromShore = radius - shoreRadius(angle);
  return fromShore < 0 ? 'lake' : fromShore < 4 || Math.abs(fromShore - 20) < 1.2 ? 'sand' : 'lawn';
}

/** The lake, the streets and the lawns, and beyond them fields with furrows. */
export function paintGround({ width, height, pixel, material, light }: Canvas): void {
  for (let row = 0, index = 0; row < height; row++) {
    for (let column = 0; column < width; column++, index++) {
      const x = column * pixel - CENTRE[0];
      const y = row * pixel - CENTRE[1];
      const radius = Math.sqrt(x * x + y * y);
      let texture = 0.82 + 0.22 * noise(x / 23, y / 23) + 0.14 * noise(x / 1.7, y / 1.7);
      let name: Material;
      if (radius < TOWN_RADIUS) {
        name = inTown(radius, Math.atan2(y, x));
        if (name === 'lake') texture = 0.7 + radius / 170 + 0.08 * noise(x / 9, y / 2);
      } else if (Math.abs(y) < 4.2) name = 'asphalt';
      else {
        const u = (x + 0.2 * y) / 135 + 9;
        const v = (y - 0.2 * x) / 105 + 9;
        const field = Math.floor(u) * 3 + Math.floor(v) * 5;
        const isEdge = fraction(u) < 0.025 || fraction(v) < 0.03 || radius < TOWN_RADIUS + 4;
        name = isEdge ? 'dryLawn' : FIELDS[field % FIELDS.length];
        texture *= 0.93 + 0.28 * Math.abs(fraction(field % 2 ? u * 45 : v * 35) - 0.5);
      }
      material[index] = CODES.get(name)!;
      light[index] = texture;
    }
  }
}

const WORD = [
  '###.#.#.#..#.###.#.#.###.###.###.###',
  '#...#.#.##.#..#..#.#.#....#...#..#..',
  '###..#..#.##..#..###.##...#...#..#..',
  '..#..#..#..#..#..#.#.#....#...#..#..',
  '###..#..#..#..#..#.#.###..#..###.###',
];

/** The word SYNTHETIC, laid out in a field so that no picture of the scene passes for real. */
export function paintNotice(canvas: Canvas, centre: Frame): void {
  const size = 5.5;
  canvas.box(centre, size * (WORD.length + 3), size * (WORD[0].length + 3), 'lawn', 0.8);
  WORD.forEach((line, row) =>
    [...line].forEach((mark, column) => {
      const cell = at(centre, (row + 0.5 - WORD.length / 2) * size, (column + 0.5 - line.length / 2) * size);
      if (mark === '#') canvas.box(cell, size + 0.1, size + 0.1, 'sand');
    }),
  );
}
