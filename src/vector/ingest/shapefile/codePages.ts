import { isUtf8 } from 'node:buffer';
import iconv from 'iconv-lite';
import { decodeLegacy } from '../encoding.js';

/** The language driver ids, at byte 29 of a DBF, that stand for each code page. */
const DRIVERS: Record<string, number[]> = {
  cp437: [0x01, 0x09, 0x0b, 0x0d, 0x0f, 0x11, 0x15, 0x18, 0x19, 0x1b],
  cp737: [0x6a, 0x86],
  cp850: [0x02, 0x0a, 0x0e, 0x10, 0x12, 0x14, 0x16, 0x1a, 0x1d, 0x25, 0x37],
  cp852: [0x1f, 0x22, 0x23, 0x40, 0x64, 0x87],
  cp857: [0x6b, 0x88],
  cp860: [0x24],
  cp861: [0x67],
  cp863: [0x1c, 0x6c],
  cp865: [0x08, 0x17, 0x66],
  cp866: [0x26, 0x65],
  cp874: [0x50, 0x7c],
  cp932: [0x13, 0x7b],
  cp936: [0x4d, 0x7a],
  cp949: [0x4e, 0x79],
  cp950: [0x4f, 0x78],
  cp1250: [0xc8],
  cp1251: [0xc9],
  cp1252: [0x03, 0x57, 0x58, 0x59],
  cp1253: [0xcb],
  cp1254: [0xca],
  cp1255: [0x7d],
  cp1256: [0x7e],
  cp1257: [0xcc],
  macintosh: [0x04],
  maccyrillic: [0x96],
  maccenteuro: [0x97],
  macgreek: [0x98],
};

export function driverEncoding(driver: number): string | undefined {
  return Object.keys(DRIVERS).find((encoding) => DRIVERS[encoding].includes(driver));
}

/** A field's width can cut its last letter in half. */
function wholeUtf8(bytes: Buffer): string {
  return bytes.toString().replace(/\uFFFD$/, '');
}

/** Decodes a value that is not plain ASCII. With no encoding it is UTF-8 if valid, and else `guessed`. */
export function valueDecoder(encoding: string | undefined, guessed: () => void): (bytes: Buffer) => string {
  if (encoding && /^utf-?8$/.test(encoding)) return wholeUtf8;
  if (encoding) return (bytes) => iconv.decode(bytes, encoding);
  return (bytes) => {
    if (isUtf8(bytes)) return bytes.toString();
    const text = wholeUtf8(bytes);
    if (!text.includes('\uFFFD') && Buffer.byteLength(text) > text.length) return text;
    guessed();
    return decodeLegacy(bytes);
  };
}
