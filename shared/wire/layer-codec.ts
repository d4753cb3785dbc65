import { endianness } from 'node:os';
import protobuf from 'protobufjs';
import type { Layer } from './generated/messages.js';

/** The tag of `cells` as one packed run, which is then simply its doubles, little-endian. */
const PACKED_CELLS = 10;
const IS_LITTLE_ENDIAN = endianness() === 'LE';

/** Makes a layer's cells a Float64Array that is copied whole. protobufjs would handle each cell several times. */
export function copyLayersWhole(type: protobuf.Type): void {
  const general = { encode: type.setup().encode.bind(type), decode: type.decode.bind(type) };
  const encode = (layer: Layer, writer = protobuf.Writer.create()): protobuf.Writer => {
    const { cells } = layer;
    if (!(cells instanceof Float64Array && IS_LITTLE_ENDIAN)) return general.encode(layer, writer);
    return writer.uint32(PACKED_CELLS).bytes(new Uint8Array(cells.buffer, cells.byteOffset, cells.byteLength));
  };
  const decode = (reader: protobuf.Reader, length: number): Layer => {
    const start = reader.pos;
    if (IS_LITTLE_ENDIAN && length > 0 && reader.uint32() === PACKED_CELLS) {
      const bytes = reader.bytes();
      if (reader.pos === start + length && bytes.length % 8 === 0) {
        // Buffers come from a pool, aligned to 8 bytes; an ArrayBuffer of its own costs far more.
        const { buffer, byteOffset } = Buffer.from(bytes);
        return { cells: new Float64Array(buffer, byteOffset, bytes.length / 8) };
      }
    }
    reader.pos = start;
    return { cells: Float64Array.from((general.decode(reader, length) as unknown as Layer).cells) };
  };
  const same = (layer: Layer): Layer => layer;
  Object.assign(type, { encode, decode, fromObject: same, toObject: same });
}
