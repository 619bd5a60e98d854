/** Gzip (RFC 1952) for records, with few copies of a large one. */
import { constants, crc32, deflateRawSync, gunzipSync, gzipSync, inflateRawSync } from 'node:zlib';
import * as z from 'zod';

const LEVEL = 3;
const LARGEST_CHUNK_BYTES = 2 ** 29;
const BLOCK_BYTES = 2 ** 19;
const MOST_UTF8_BYTES_PER_UNIT = 3;
/** Deflate, no name, no time, Unix. */
const HEADER = Buffer.of(0x1f, 0x8b, 8, 0, 0, 0, 0, 0, 0, 3);
/** Empty, and marked as the last (RFC 1951, 3.2.3). */
const LAST_BLOCK = Buffer.of(3, 0);
const TRAILER_BYTES = 8;

/** A border between blocks: its place in the file, and the CRC and size of the content before it. */
export const gzipMarkSchema = z.object({ offset: z.int().nonnegative(), checksum: z.uint32(), totalBytes: z.int() });
type GzipMark = z.infer<typeof gzipMarkSchema>;

export function zipped(bytes: Uint8Array): Buffer {
  return gzipSync(bytes, { level: LEVEL });
}

/** The start of a file of one member. Each block ends on a byte's border, so any other can follow it. */
export class GzipBlocks {
  static readonly NONE = new GzipBlocks([HEADER], 0, 0);
  readonly #parts: readonly Uint8Array[];
  readonly #checksum: number;
  readonly #totalBytes: number;

  private constructor(parts: readonly Uint8Array[], checksum: number, totalBytes: number) {
    this.#parts = parts;
    this.#checksum = checksum;
    this.#totalBytes = totalBytes;
  }

  /** Undefined unless the file has that border. It has not if it was zipped again. */
  static upTo({ offset, checksum, totalBytes }: GzipMark, file: Uint8Array): GzipBlocks | undefined {
    const blocks = new GzipBlocks([file.subarray(0, offset)], checksum, totalBytes);
    return blocks.restOf(file) && blocks;
  }

  get mark(): GzipMark {
    const offset = this.#parts.reduce((sum, { length }) => sum + length, 0);
    return { offset, checksum: this.#checksum, totalBytes: this.#totalBytes };
  }

  /** The content of a file after these blocks. Undefined unless it begins with them, and is sound. */
  restOf(file: Uint8Array): Buffer | undefined {
    let offset = 0;
    for (const part of this.#parts) {
      if (Buffer.compare(part, file.subarray(offset, (offset += part.length))) !== 0) return undefined;
    }
    try {
      const rest = inflateRawSync(file.subarray(offset, -TRAILER_BYTES));
      const trailer = trailerOf(crc32(rest, this.#checksum), this.#totalBytes + rest.length);
      return trailer.equals(file.subarray(-TRAILER_BYTES)) ? rest : undefined;
    } catch {
      return undefined;
    }
  }

  with(block: Uint8Array): GzipBlocks {
    if (block.length === 0) return this;
    const deflated = deflateRawSync(block, { level: LEVEL, finishFlush: constants.Z_SYNC_FLUSH });
    return new GzipBlocks([...this.#parts, deflated], crc32(block, this.#checksum), this.#totalBytes + block.length);
  }

  file(): Buffer {
    return Buffer.concat([...this.#parts, LAST_BLOCK, trailerOf(this.#checksum, this.#totalBytes)]);
  }
}

function trailerOf(checksum: number, totalBytes: number): Buffer {
  const trailer = Buffer.alloc(TRAILER_BYTES);
  trailer.writeUInt32LE(checksum);
  trailer.writeUInt32LE(totalBytes % 2 ** 32, 4);
  return trailer;
}

/** The pieces are never all held at once, and all pass through one buffer. */
export function zippedPieces(pieces: Iterable<Uint8Array | string>): Buffer {
  let blocks = GzipBlocks.NONE;
  let waiting = Buffer.alloc(0);
  let waitingBytes = 0;
  for (const piece of pieces) {
    const mostBytes = waitingBytes + (typeof piece === 'string' ? MOST_UTF8_BYTES_PER_UNIT : 1) * piece.length;
    if (mostBytes > waiting.length) waiting = Buffer.concat([waiting.subarray(0, waitingBytes)], 2 * mostBytes);
    if (typeof piece === 'string') waitingBytes += waiting.write(piece, waitingBytes);
    else {
      waiting.set(piece, waitingBytes);
      waitingBytes += piece.length;
    }
    if (waitingBytes < BLOCK_BYTES) continue;
    blocks = blocks.with(waiting.subarray(0, waitingBytes));
    waitingBytes = 0;
  }
  return blocks.with(waiting.subarray(0, waitingBytes)).file();
}

/** Into one chunk, of the size that ends the file, which saves joining hundreds. */
export function unzipped(bytes: Uint8Array): Buffer {
  const statedBytes =
    bytes.length < 4 ? 0 : new DataView(bytes.buffer, bytes.byteOffset).getUint32(bytes.length - 4, true);
  return gunzipSync(bytes, { chunkSize: Math.min(1024 + statedBytes, LARGEST_CHUNK_BYTES) });
}
