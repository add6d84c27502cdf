import { rpcFromNumbers, type Rpc } from '../geo/rpc.js';
import { numberOf, parseKeyValues, textOf, type Group } from './metadata.js';
import type { Found } from './product.js';

/** From DigitalGlobe's RPB file, or the same section of its XML. */
export function rpcOfRpb(rpb: Group, file: string): Rpc {
  const scalars = ['Offset', 'Scale'].flatMap((kind) =>
    ['line', 'samp', 'lat', 'long', 'height'].map((axis) => numberOf(rpb, axis + kind) ?? NaN),
  );
  const lists = ['lineNum', 'lineDen', 'sampNum', 'sampDen'].flatMap(
    (name) =>
      textOf(rpb, `${name}Coef`)
        ?.match(/[^\s(),;]+/g)
        ?.map(Number) ?? [],
  );
  return rpcFromNumbers([...scalars, ...lists], file);
}

/** From the `LINE_OFF: +002032.00 pixels` form of `_rpc.txt`. */
function rpcOfText(text: string, file: string): Rpc {
  const values = new Map(
    text.split('\n').map((line) => [line.split(':')[0].trim().toUpperCase(), parseFloat(line.split(':')[1])]),
  );
  const names = [
    ...['OFF', 'SCALE'].flatMap((kind) =>
      ['LINE', 'SAMP', 'LAT', 'LONG', 'HEIGHT'].map((axis) => `${axis}_${kind}`),
    ),
    ...['LINE_NUM', 'LINE_DEN', 'SAMP_NUM', 'SAMP_DEN'].flatMap((name) =>
      Array.from({ length: 20 }, (_, index) => `${name}_COEFF_${index + 1}`),
    ),
  ];
  return rpcFromNumbers(
    names.map((name) => values.get(name) ?? NaN),
    file,
  );
}

export function readRpc({ name }: Found, text: string): Rpc {
  return /\.rpb$/i.test(name) ? rpcOfRpb(parseKeyValues(text), name) : rpcOfText(text, name);
}
