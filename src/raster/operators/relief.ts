import { z } from 'zod';
import { blockwise, type Patch } from './blockwise.js';

const RADIAN = Math.PI / 180;
const zFactor = z.number().default(1);

/** `shade` of the rise per metre eastwards and northwards at each pixel, by Horn's 3 x 3 differences, as gdaldem has them. */
function ofGradient(
  patch: Patch,
  exaggeration: number,
  shade: (east: number, north: number) => number,
): Float64Array[] {
  const { width, height, bands } = patch;
  const [h] = bands;
  const out = new Float64Array(h.length);
  for (let row = 1; row < height - 1; row++) {
    const [dx, dy] = patch.spacing(row);
    for (let at = row * width + 1, end = at + width - 2; at < end; at++) {
      const [above, below] = [at - width, at + width];
      const across =
        h[above + 1] + 2 * h[at + 1] + h[below + 1] - (h[above - 1] + 2 * h[at - 1] + h[below - 1]);
      const down = h[below - 1] + 2 * h[below] + h[below + 1] - (h[above - 1] + 2 * h[above] + h[above + 1]);
      out[at] = Number.isNaN(h[at])
        ? NaN
        : shade((exaggeration * across) / (8 * dx), (exaggeration * down) / (8 * dy));
    }
  }
  return [out];
}

export const slope = blockwise({
  name: 'Slope',
  description:
    'The steepness, in degrees, of heights in metres. `zFactor` multiplies the heights. The outermost pixels are masked.',
  parameters: { zFactor },
  margin: 1,
  dataType: 'FLOAT32',
  bands: () => [{ name: 'slope' }],
  compute: (patch, given) =>
    ofGradient(patch, given.zFactor, (east, north) => Math.atan(Math.hypot(east, north)) / RADIAN),
});

export const hillshade = blockwise({
  name: 'Hillshade',
  description:
    'Heights in metres lit by a sun at `azimuth` and `altitude` degrees, from 1 to 255. The outermost pixels are masked.',
  parameters: { azimuth: z.number().default(315), altitude: z.number().min(0).max(90).default(45), zFactor },
  margin: 1,
  dataType: 'UINT8',
  bands: () => [{ name: 'hillshade' }],
  compute(patch, { azimuth, altitude, zFactor: exaggeration }) {
    const [up, level] = [Math.sin(altitude * RADIAN), Math.cos(altitude * RADIAN)];
    const [sunEast, sunNorth] = [level * Math.sin(azimuth * RADIAN), level * Math.cos(azimuth * RADIAN)];
    return ofGradient(
      patch,
      exaggeration,
      (east, north) =>
        1 +
        254 *
          Math.max(0, (up - east * sunEast - north * sunNorth) / Math.sqrt(1 + east * east + north * north)),
    );
  },
});
