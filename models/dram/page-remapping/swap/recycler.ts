/** Compressed pages under a CRC and a BCH code, packed by size into groups of retired pages. */
import { exact } from '../../../../shared/declare.js';
import { InputError, type CampaignPath } from '../../../../shared/errors.js';
import type { ClosedForm } from '../../../../shared/model.js';
import { range, sum } from '../../../../shared/numerics/arrays.js';
import { buildCode, type Code } from '../../../parts/codes/code.js';
import { CORRECTED, DETECTED, type Outcome } from '../../../parts/codes/decoder.js';
import { SparseWord } from '../../../parts/codes/sparse-word.js';
import type { Memory } from '../memory.js';
import { PAGE_BITS, PAGE_BYTES, type Recycle } from '../schema.js';
import { piecesOf, Span } from './span.js';

const CRC_32C = { kind: 'crc', width: 32, poly: 0x1edc6f41, init: 0, reflect: false, xorout: 0 } as const;
/** Microseconds to encode and to decode this many bytes in software, by t (Wang 2017). */
const TIMED_BYTES = 2048;
const MEASURED: Partial<Record<number, readonly [number, number]>> = {
  2: [3.48, 3.84],
  3: [3.7, 15.4],
  4: [3.78, 24],
};

/** The objects of one size. In each, the BCH checks come first, then the CRC, then the data. */
export interface SizeClass {
  readonly bytes: number;
  readonly share: number;
  readonly bch: Code;
  readonly crc: Code | undefined;
  /** From one object to the next, which starts at a whole byte. */
  readonly strideBits: number;
  readonly perGroup: number;
}

type PartOf = (size: SizeClass) => readonly [offset: number, bits: number];

export class Recycler {
  readonly sizes: readonly SizeClass[];
  /** The share of a recycled page's cells that hold data. */
  readonly filledShare: number;
  readonly overhead: number;
  /** Whether the last `read` ran the BCH decoder. */
  hasDecoded = false;
  private readonly payload = new SparseWord(PAGE_BITS / 32);

  constructor(
    private readonly recycle: Recycle,
    private readonly memory: Memory,
    private readonly path: CampaignPath,
  ) {
    const { objectSizes, rawAboveBytes, groupPages } = memory.params;
    const total = sum(objectSizes.map(({ share }) => share));
    this.sizes = objectSizes.map(({ bytes: compressed, share }) => {
      const bytes = compressed > rawAboveBytes ? PAGE_BYTES : compressed;
      const crc = recycle.kind === 'crc-first' ? buildCode({ ...CRC_32C, dataBits: 8 * bytes }, path) : undefined;
      const bch = buildCode({ kind: 'bch', dataBits: crc?.length ?? 8 * bytes, t: recycle.t, extended: false }, path);
      const strideBits = 8 * Math.ceil(bch.length / 8);
      const perGroup = Math.floor((groupPages * PAGE_BITS) / strideBits);
      if (perGroup === 0) {
        throw new InputError(`${bytes} bytes and their checks do not fit one page; raise it`, ['params', 'groupPages']);
      }
      return { bytes, share: share / total, bch, crc, strideBits, perGroup };
    });
    const meanBytes = this.mean(({ bytes }) => bytes);
    this.filledShare = meanBytes / this.mean(({ perGroup }) => (groupPages * PAGE_BYTES) / perGroup);
    this.overhead = this.mean(({ bch }) => bch.length) / (8 * meanBytes) - 1;
  }

  /** Reads one object, and leaves `errors` changed. */
  read({ bch, crc }: SizeClass, errors: SparseWord): Outcome {
    const checkBits = bch.length - bch.dataSymbols;
    const first = crc ? this.checkCrc(crc, errors, checkBits) : DETECTED;
    this.hasDecoded = first === DETECTED;
    if (!this.hasDecoded) return first;
    // The search for roots is slow in a code this long, and up to t errors the answer is known.
    if (errors.count <= bch.corrects) return CORRECTED;
    const outcome = bch.decoder().decode(errors);
    if (outcome <= DETECTED || !crc || !('recheck' in this.recycle && this.recycle.recheck)) return outcome;
    bch.decoder().applyFix(errors);
    return this.checkCrc(crc, errors, checkBits);
  }

  /** The chance of over t errors. Behind a CRC they are harmless if all lie in the BCH checks, which bounds its error. */
  failure(): ClosedForm & { value: number } {
    const beyondCode = this.recycle.t + 1;
    return exact(
      this.chanceOf(beyondCode, ({ bch }) => [0, bch.length]),
      'binomial errors in pages with a weak cell',
      { error: this.chanceOf(beyondCode, ({ bch, crc }) => [0, crc ? bch.length - bch.dataSymbols : 0]) },
    );
  }

  /** Each object counts with `weightOf` it. */
  decodedShare(weightOf: (size: SizeClass) => number = () => 1): number {
    if (this.recycle.kind === 'bch-only') return this.mean(weightOf);
    return this.chanceOf(1, ({ bch }) => [bch.length - bch.dataSymbols, bch.dataSymbols], weightOf);
  }

  /** Every way in which a part of an object lies over pages, with its share of all objects. */
  placements(errorLimit: number, partOf: PartOf): { size: SizeClass; share: number; span: Span }[] {
    return this.sizes.flatMap((size) => {
      const [offset, bits] = partOf(size);
      const places = range(size.perGroup).map((place) => piecesOf(place * size.strideBits + offset, bits));
      const straddling = places.filter((pieces) => pieces.length > 1);
      return [[bits], ...straddling].flatMap((pieces, index) => {
        const share = (size.share * (index === 0 ? size.perGroup - straddling.length : 1)) / size.perGroup;
        return share > 0 ? [{ size, share, span: new Span(this.memory, pieces, errorLimit) }] : [];
      });
    });
  }

  /** Times are proportional to an object's size. */
  times(): { read: number; write: number; breakEven: number } {
    const { kind, t } = this.recycle;
    const { encodeMicroseconds = MEASURED[t]?.[0], decodeMicroseconds = MEASURED[t]?.[1] } = this.recycle;
    if (encodeMicroseconds === undefined || decodeMicroseconds === undefined) {
      const message = 'times were measured only for t from 2 to 4; give encodeMicroseconds and decodeMicroseconds';
      throw new InputError(message, [...this.path, 't']);
    }
    const crc = kind === 'crc-first' ? this.memory.params.crcMicroseconds : 0;
    const scaleOf = ({ bytes }: SizeClass): number => bytes / TIMED_BYTES;
    return {
      read: crc * this.mean(scaleOf) + decodeMicroseconds * this.decodedShare(scaleOf),
      write: (crc + encodeMicroseconds) * this.mean(scaleOf),
      breakEven: decodeMicroseconds > crc ? 1 - crc / decodeMicroseconds : 0,
    };
  }

  private checkCrc(crc: Code, { positions, count }: SparseWord, checkBits: number): Outcome {
    const payload = this.payload.clear();
    for (let index = 0; index < count; index++)
      if (positions[index] >= checkBits) payload.push(positions[index] - checkBits);
    return crc.decoder().decode(payload);
  }

  private mean(valueOf: (size: SizeClass) => number): number {
    return sum(this.sizes.map((size) => size.share * valueOf(size)));
  }

  /** The chance of at least this many errors in a part of an object. */
  private chanceOf(errors: number, partOf: PartOf, weightOf?: (size: SizeClass) => number): number {
    return sum(
      this.placements(errors, partOf).map(
        ({ size, share, span }) => (weightOf?.(size) ?? 1) * share * span.law[errors],
      ),
    );
  }
}
