import { isAscii, isUtf8 } from 'node:buffer';
import iconv from 'iconv-lite';
import { badSource } from '../../base/errors.js';
import { excerpt } from '../../base/json.js';
import type { InputFile } from './file.js';

/** Over bytes as Latin-1 text: a UTF-8 sequence (captured), or any other byte above ASCII. */
const HIGH = /([\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\xf0-\xf4][\x80-\xbf]{3})|[\x80-\xff]/g;
const WINDOWS_1252 = iconv.decode(Buffer.from(Array.from({ length: 256 }, (_, byte) => byte)), 'cp1252');

/** iconv's name for an encoding as people and `.cpg` files write it: `UTF-8`, `1250`, `ANSI 1251`, `88591`. */
export function encodingNamed(label: string): string | undefined {
  const name = label
    .trim()
    .toLowerCase()
    .replace(/^(ansi|oem)[ _-]*(?=\d)/, '')
    .replace(/^(cp)?65001$/, 'utf8')
    .replace(/^ansi$/, 'cp1252')
    .replace(/^8859-?(\d+)$/, 'iso-8859-$1')
    .replace(/^\d+$/, 'cp$&');
  return iconv.encodingExists(name) && !/^(hex|base64)$/.test(name) ? name : undefined;
}

/** The encoding that a byte-order mark gives away, or the zero bytes of UTF-16 without one. */
function markedEncoding(start: Buffer): string | undefined {
  if (start.length < 4) return undefined;
  const mark = start.toString('hex', 0, 4);
  if (mark === 'fffe0000') return 'utf-32le';
  if (mark === '0000feff') return 'utf-32be';
  if (mark.startsWith('efbbbf')) return 'utf8';
  if (mark.startsWith('fffe') || (start[0] && !start[1] && start[2] && !start[3])) return 'utf-16le';
  if (mark.startsWith('feff') || (!start[0] && start[1] && !start[2] && start[3])) return 'utf-16be';
  return undefined;
}

/** Bytes that are not valid UTF-8: Windows-1252, unless they are UTF-8 with a stray letter or two in it. */
export function decodeLegacy(bytes: Buffer): string {
  const raw = bytes.toString('latin1');
  let balance = 0;
  for (const [, sequence] of raw.matchAll(HIGH)) balance += sequence ? 1 : -1;
  return raw.replace(HIGH, (high, sequence?: string) =>
    sequence && balance >= 0
      ? Buffer.from(sequence, 'latin1').toString()
      : Array.from(high, (byte) => WINDOWS_1252[byte.charCodeAt(0)]).join(''),
  );
}

export function legacyWarning(name: string): string {
  return `${name} is not UTF-8 and names no encoding, so it was read as Windows-1252. If letters look wrong, set vector.encoding in the mapping.`;
}

/** Western text never has four letters in a row from the upper half of its code page; other scripts do. */
function refuseOtherScripts(bytes: Buffer, name: string, remedy: string): void {
  for (const [run] of bytes.toString('latin1').matchAll(/[\x80-\x9f\xa1-\xff]{4,}/g)) {
    const letters = Buffer.from(run, 'latin1');
    if (isUtf8(letters) || new Set(letters).size === 1) continue;
    const shown = excerpt(iconv.decode(letters, 'cp1252'));
    throw badSource(`${name} is neither UTF-8 nor Windows-1252, in which it would read ${shown}. ${remedy}`);
  }
}

/** A small file's text, such as a mapping or a `.prj`. */
export function decodeText(bytes: Buffer, name: string): string {
  const marked = markedEncoding(bytes);
  if (marked) return iconv.decode(bytes, marked);
  if (isUtf8(bytes)) return bytes.toString();
  refuseOtherScripts(bytes, name, 'Save it as UTF-8.');
  return decodeLegacy(bytes);
}

/** Where to cut so that no UTF-8 sequence is split: before the last one, if the chunk may end inside it. */
function wholeLength(bytes: Buffer): number {
  for (let back = 1; back <= 3 && back <= bytes.length; back++) {
    const byte = bytes[bytes.length - back];
    if (byte < 0x80) break;
    if (byte >= 0xc0) return bytes.length - back;
  }
  return bytes.length;
}

type Decoder = Pick<ReturnType<typeof iconv.getDecoder>, 'write' | 'end'>;

function guessingDecoder(name: string, warn: (note: string) => void): Decoder {
  let held: Buffer = Buffer.alloc(0);
  function decode(bytes: Buffer): string {
    if (isAscii(bytes)) return bytes.toString('latin1');
    if (isUtf8(bytes)) return bytes.toString();
    refuseOtherScripts(bytes, name, 'Save it as UTF-8, or name its code page: vector.encoding=windows-1251.');
    warn(legacyWarning(name));
    return decodeLegacy(bytes);
  }
  return {
    write(chunk) {
      const bytes = held.length > 0 ? Buffer.concat([held, chunk]) : chunk;
      const length = wholeLength(bytes);
      held = bytes.subarray(length);
      return decode(bytes.subarray(0, length));
    },
    end: () => decode(held),
  };
}

/** A file's text in pieces: by its byte-order mark, else as `declared`, else as UTF-8, else as Windows-1252. */
export async function* streamText(
  file: InputFile,
  declared: string | undefined,
  warn: (note: string) => void,
): AsyncGenerator<string> {
  let decoder: Decoder | undefined;
  for await (const chunk of file.stream()) {
    if (!decoder) {
      const encoding = markedEncoding(chunk) ?? declared;
      decoder = encoding ? iconv.getDecoder(encoding) : guessingDecoder(file.name, warn);
    }
    yield decoder.write(chunk);
  }
  const rest = decoder?.end();
  if (rest) yield rest;
}

/** At least `length` characters of `pieces`, where there are that many. */
export async function startOfText(pieces: AsyncIterable<string>, length: number): Promise<string> {
  let text = '';
  for await (const piece of pieces) if ((text += piece).length >= length) break;
  return text;
}
