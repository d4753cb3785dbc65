/** The bytes of a store's rows. zlib's checksum makes a damaged row an error and never a wrong number. */
import { deflateSync, inflateSync } from 'node:zlib';
import type { StoredSegment } from './segment.js';

/** The length of a JSON head, the head, then little-endian doubles. */
export function seal(head: unknown, layers: readonly Float64Array[] = []): Buffer {
  const text = Buffer.from(JSON.stringify(head));
  const body = Buffer.alloc(4 + text.length + layers.reduce((bytes, layer) => bytes + layer.byteLength, 0));
  let offset = body.writeUInt32LE(text.length) + text.copy(body, 4);
  for (const layer of layers) for (const value of layer) offset = body.writeDoubleLE(value, offset);
  return deflateSync(body, { level: 1 });
}

export function unseal(sealed: Uint8Array): { head: unknown; doubles: Float64Array } {
  const body = inflateSync(sealed);
  const start = 4 + body.readUInt32LE();
  const doubles = new Float64Array((body.length - start) / 8).map((_, index) => body.readDoubleLE(start + 8 * index));
  return { head: JSON.parse(body.toString('utf8', 4, start)), doubles };
}

type SegmentHead = Omit<StoredSegment, 'tally'> & {
  point: string;
  trials: number;
  layers: number;
  failures: number[][];
};

export function sealSegment(point: string, { tally, ...place }: StoredSegment): Buffer {
  return seal(
    { point, ...place, trials: tally.trials, layers: tally.layers.length, failures: tally.failures },
    tally.layers,
  );
}

export function unsealSegment(expectedPoint: string, sealed: Uint8Array): StoredSegment {
  const { head, doubles } = unseal(sealed);
  const { point, trials, layers, failures, ...place } = head as SegmentHead;
  if (point !== expectedPoint) throw new Error('a tally is filed under another point');
  const size = doubles.length / layers;
  const split = Array.from({ length: layers }, (_, layer) => doubles.subarray(layer * size, (layer + 1) * size));
  return { ...place, tally: { trials, layers: split, failures } };
}
