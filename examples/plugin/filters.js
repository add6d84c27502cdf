// Two operators for `swath serve --plugin examples/plugin/filters.js`.

const LARGEST_RADIUS = 8;

/** @type {import('swath').PluginOperator<{ radius: number }>} */
const boxBlur = {
  name: 'BoxBlur',
  description: `The mean of the valid pixels within \`radius\`, which is at most ${LARGEST_RADIUS}.`,
  parameters: { radius: 1 },
  margin: LARGEST_RADIUS,
  compute({ bands, width }, { radius }) {
    if (!Number.isInteger(radius) || radius < 0 || radius > LARGEST_RADIUS) {
      throw new Error(`the radius is a whole number from 0 to ${LARGEST_RADIUS}.`);
    }
    return bands.map((values) =>
      values.map((own, at) => {
        let [sum, count] = [0, 0];
        for (let row = -radius; row <= radius; row++) {
          for (let column = -radius; column <= radius; column++) {
            const value = values[at + row * width + column];
            if (Number.isFinite(value)) [sum, count] = [sum + value, count + 1];
          }
        }
        return Number.isNaN(own) ? own : sum / count;
      }),
    );
  },
};

/** @type {import('swath').PluginOperator} */
const brightness = {
  name: 'Brightness',
  description: 'The mean of all the bands.',
  bands: ['brightness'],
  compute: ({ bands }) => [
    bands[0].map((_, at) => bands.reduce((sum, band) => sum + band[at], 0) / bands.length),
  ],
};

/** @type {import('swath').Plugin} */
export default { operators: [boxBlur, brightness] };
