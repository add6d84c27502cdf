import { pipeline, Readable } from 'node:stream';
import { crc32, createInflateRaw } from 'node:zlib';
import yauzl from 'yauzl';
import { badSource, messageOf, SwathError, unsupported } from '../../base/errors.js';
import { checkLimit } from '../../base/limit.js';
import { isLitter, type InputFile, type ReadLimits } from './file.js';

export interface RandomAccess {
  size: number;
  read(offset: number, length: number): Promise<Uint8Array>;
}

const CHUNK_BYTES = 2 ** 20;
const MAX_ENTRIES = 10_000;
const [STORED, DEFLATED] = [0, 8];

async function* range(archive: RandomAccess, start: number, end: number): AsyncGenerator<Buffer> {
  for (let offset = start; offset < end; offset += CHUNK_BYTES) {
    const bytes = await archive.read(offset, Math.min(CHUNK_BYTES, end - offset));
    yield Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  }
}

class ArchiveReader extends yauzl.RandomAccessReader {
  constructor(private readonly archive: RandomAccess) {
    super();
  }

  override _readStreamForRange(start: number, end: number): Readable {
    return Readable.from(range(this.archive, start, Math.min(end, this.archive.size)), { objectMode: false });
  }
}

function damaged(name: string, error: unknown): SwathError {
  if (error instanceof SwathError) return error;
  return badSource(`${name} is damaged or cut short (${messageOf(error)}). Copy or zip it again.`);
}

/** macOS writes UTF-8 names without saying so; a name that is not UTF-8 is left to the ZIP's own rules. */
function nameOf(entry: yauzl.Entry): string {
  const name = entry.fileNameRaw.toString();
  if (!name.includes('\uFFFD')) return name.replaceAll('\\', '/');
  return yauzl.getFileNameLowLevel(entry.generalPurposeBitFlag, entry.fileNameRaw, entry.extraFields, false);
}

function entryFile(archive: RandomAccess, zip: yauzl.ZipFile, entry: yauzl.Entry, name: string): InputFile {
  async function* unpack(): AsyncGenerator<Buffer> {
    if (entry.isEncrypted()) throw unsupported(`${name} has a password. Zip it again without one.`);
    if (entry.compressionMethod !== STORED && entry.compressionMethod !== DEFLATED) {
      throw unsupported(`${name} is packed by method ${entry.compressionMethod}. Zip it again with Deflate.`);
    }
    const { fileDataStart } = await zip.readLocalFileHeaderPromise(entry, { minimal: true });
    const packed = range(archive, fileDataStart, fileDataStart + entry.compressedSize);
    if (entry.compressionMethod === STORED) yield* packed;
    // yauzl's own stream inflates 16 kB at a time, with a trip to the thread pool for each.
    else yield* pipeline(packed, createInflateRaw({ chunkSize: CHUNK_BYTES }), () => {});
  }
  return {
    name,
    size: entry.uncompressedSize,
    checksum: () => Promise.resolve(entry.crc32),
    async *stream() {
      let [size, checksum] = [0, 0];
      try {
        for await (const chunk of unpack()) {
          if ((size += chunk.length) > entry.uncompressedSize)
            throw new Error('it is larger than the ZIP says');
          checksum = crc32(chunk, checksum);
          yield chunk;
        }
        if (size < entry.uncompressedSize || checksum !== entry.crc32)
          throw new Error('its checksum is wrong');
      } catch (error) {
        throw damaged(name, error);
      }
    },
  };
}

/** The files in a ZIP, without litter. They are read in place: nothing is unpacked to disk. */
export async function openZip(archive: RandomAccess, name: string, limits: ReadLimits): Promise<InputFile[]> {
  const files: InputFile[] = [];
  try {
    const options = { autoClose: false, decodeStrings: false };
    const zip = await yauzl.fromRandomAccessReaderPromise(new ArchiveReader(archive), archive.size, options);
    if (zip.entryCount > MAX_ENTRIES) {
      throw new SwathError('LIMIT_EXCEEDED', `${name} has over ${MAX_ENTRIES} entries. Split it.`);
    }
    for await (const entry of zip.eachEntry()) {
      const path = nameOf(entry);
      if (yauzl.validateFileName(path)) {
        throw badSource(`${name} has the entry "${path}", which points outside the ZIP. Zip it again.`);
      }
      if (!path.endsWith('/') && !isLitter(path)) files.push(entryFile(archive, zip, entry, path));
    }
  } catch (error) {
    throw damaged(name, error);
  }
  const unpacked = files.reduce((sum, file) => sum + file.size, 0);
  checkLimit(limits, 'unpackedBytes', unpacked, `bytes in ${name} when unpacked`, 'Split it.');
  return files;
}
