import { MATERIALS, type Material } from './materials.js';

/** In metres: east, and south from the scene's corner. */
export type Spot = [x: number, y: number];

/** A place and a heading, in which `at(across, along)` measures metres. */
export interface Frame {
  origin: Spot;
  angle: number;
}

export function at({ origin: [x, y], angle }: Frame, across: number, along: number): Frame {
  const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
  return { angle, origin: [x + along * cos - across * sin, y + along * sin + across * cos] };
}

/** What lies on the ground in each pixel, and how brightly it is lit. */
export class Canvas {
  readonly material: Uint8Array;
  readonly light: Float32Array;

  constructor(
    readonly width: number,
    readonly height: number,
    /** Metres. */
    readonly pixel: number,
  ) {
    this.material = new Uint8Array(width * height);
    this.light = new Float32Array(width * height);
  }

  /**
   * Paints within `reach` metres of a frame's origin, wherever `lightAt` gives more than 0. With no material it
   * dims what is there, as a shadow does.
   */
  paint(
    { origin, angle }: Frame,
    reach: number,
    material: Material | null,
    lightAt: (across: number, along: number) => number,
  ): void {
    const [cos, sin, code] = [Math.cos(angle), Math.sin(angle), material ? MATERIALS.indexOf(material) : -1];
    const first = (centre: number): number => Math.max(0, Math.floor((centre - reach) / this.pixel));
    const [right, bottom] = [this.width, this.height].map((size, axis) =>
      Math.min(size, (origin[axis] + reach) / this.pixel),
    );
    for (let row = first(origin[1]); row < bottom; row++) {
      for (let column = first(origin[0]); column < right; column++) {
        const x = (column + 0.5) * this.pixel - origin[0];
        const y = (row + 0.5) * this.pixel - origin[1];
        const light = lightAt(y * cos - x * sin, x * cos + y * sin);
        if (light <= 0) continue;
        const index = row * this.width + column;
        if (code < 0) this.light[index] *= light;
        else {
          this.material[index] = code;
          this.light[index] = light;
        }
      }
    }
  }

  box(frame: Frame, width: number, length: number, material: Material | null, light = 1): void {
    this.paint(frame, Math.hypot(width, length) / 2, material, (across, along) =>
      Math.abs(across) < width / 2 && Math.abs(along) < length / 2 ? light : 0,
    );
  }
}
