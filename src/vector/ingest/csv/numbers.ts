export type Decimal = '.' | ',';

/** Most cells are this, and need no more thought. */
const PLAIN = { '.': /^-?(?:0|[1-9]\d{0,14})(?:\.\d+)?$/, ',': /^-?(?:0|[1-9]\d{0,14})$/ };
const SPELLINGS: Record<Decimal, RegExp> = {
  '.': /^[-+]?(?:0|[1-9]\d*|[1-9]\d{0,2}(?:[, '’]\d{3})+|(?=\.\d))(?:\.\d*)?(?:e[-+]?\d{1,3})?$/i,
  ',': /^[-+]?(?:0|[1-9]\d*|[1-9]\d{0,2}(?:[. '’]\d{3})+|(?=,\d))(?:,\d+)?(?:e[-+]?\d{1,3})?$/i,
};
/** Digits that are not a quantity: a telephone number, an identifier too long for a double, a code like 12E4. */
const CODE = /^\+\d{7,}$|^-?\d{16,}$|^\d+E\d+$/;
const DEGREES =
  /^([NSEW])?\s*([-+])?(\d+(?:\.\d+)?)(?:[°º:\s]\s*(?:(\d+(?:\.\d+)?)(?:['′’:\s]\s*(?:(\d+(?:\.\d+)?)(?:["″”]|''|′′)?)?)?)?)?\s*([NSEW])?$/i;

/** Full-width digits, odd spaces and the ways of writing a minus, as plain ASCII. */
function plainSigns(text: string): string {
  return text
    .normalize('NFKC')
    .replace(/[−–]/g, '-')
    .replace(/^\((\d[^()]*)\)$|^(\d[^-]*)-$/, '-$1$2');
}

/** A number as a spreadsheet writes it. Leading zeros mark a code, which is not one. */
export function readNumber(cell: string, decimal: Decimal): number | undefined {
  if (PLAIN[decimal].test(cell)) return Number(cell);
  if (cell.length > 64) return undefined;
  const text = SPELLINGS[decimal].test(cell) ? cell : plainSigns(cell);
  if (!SPELLINGS[decimal].test(text) || CODE.test(text)) return undefined;
  const value = Number(
    decimal === '.' ? text.replace(/[, '’]/g, '') : text.replace(/[. '’]/g, '').replace(',', '.'),
  );
  return Number.isFinite(value) ? value : undefined;
}

/** A coordinate: a number with either decimal mark, or degrees, minutes and seconds with a hemisphere. */
export function readCoordinate(cell: string, decimal: Decimal | undefined): number | undefined {
  const plain = readNumber(cell, decimal ?? '.');
  if (plain !== undefined && (decimal || !cell.includes(','))) return plain;
  const grouped = readNumber(cell, ',') ?? plain;
  if (grouped !== undefined || cell.length > 64) return grouped;

  const match = DEGREES.exec(plainSigns(cell.replaceAll('º', '°')).replaceAll(',', '.'));
  if (!match) return undefined;
  const [, before, sign, degrees, minutes = 0, seconds = 0, after] = match;
  if (Number(minutes) >= 60 || Number(seconds) >= 60) return undefined;
  const value = Number(degrees) + Number(minutes) / 60 + Number(seconds) / 3600;
  return sign === '-' || /[SW]/i.test(before ?? after ?? '') ? -value : value;
}
