export const formatCount = (count: number): string => count.toLocaleString('en-US');

export const counted = (count: number, noun: string): string =>
  `${formatCount(count)} ${noun}${count === 1 ? '' : 's'}`;

export const formatDay = (instant: string): string => instant.slice(0, 10);

export function formatValue(value: unknown): string {
  if (typeof value === 'number' && !Number.isInteger(value)) {
    return Math.abs(value) < 100 ? String(Number(value.toPrecision(4))) : value.toFixed(2);
  }
  return typeof value === 'string' ? value : JSON.stringify(value);
}
