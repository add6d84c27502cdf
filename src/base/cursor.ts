import { badInput } from './errors.js';
import { excerpt } from './json.js';

export function encodeCursor(position: unknown): string {
  return Buffer.from(JSON.stringify(position)).toString('base64url');
}

/** The position that `encodeCursor` was given, provided that it `fits` this list. */
export function decodeCursor<Position>(cursor: string, fits: (position: unknown) => boolean): Position {
  let position: unknown;
  try {
    position = JSON.parse(Buffer.from(cursor, 'base64url').toString());
  } catch {
    position = undefined;
  }
  if (position !== undefined && fits(position)) return position as Position;
  throw badInput(
    `${excerpt(cursor)} is not a cursor of this list. Give "after" an endCursor from the same query and sort.`,
  );
}
