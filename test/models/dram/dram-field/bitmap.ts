/** A slow twin of the DRAM model that stores every bad bit. */
import { withRates } from '../../../../dist/models/dram/dram-field/fault-rates.js';
import { ProtectedNode } from '../../../../dist/models/dram/dram-field/protected-node.js';
import { FieldProtection } from '../../../../dist/models/dram/dram-field/protection.js';
import { fieldParamsSchema, schemeSchemaFor } from '../../../../dist/models/dram/dram-field/schema.js';
import { Hardware } from '../../../../dist/models/parts/dram/hardware.js';
import { modesOf } from '../../../../dist/models/parts/dram/fault-classes.js';
import { fieldStudyClasses, RATE_TABLES } from '../../../../dist/models/parts/dram/rates.js';
import { Placement } from '../../../../dist/models/parts/dram/placement.js';
import { Fault } from '../../../../dist/models/parts/dram/region.js';
import { seededRandom } from '../../../../dist/shared/random/keys.js';

export const tiny = {
  dimms: 2,
  ranks: 2,
  devices: 3,
  width: 4,
  banks: 3,
  rows: 12,
  columns: 4,
  burst: 2,
  channels: 2,
  llc: { sets: 8, ways: 16 },
};

const upTo = (count) => [...Array(count).keys()];

export function placementOf(geometry, extents) {
  return new Placement(geometry, modesOf(fieldStudyClasses(RATE_TABLES.cielo, extents), geometry));
}

export async function hardwareOf(written) {
  return new Hardware(await withRates({ params: fieldParamsSchema.parse(written) } as any));
}

/** `system` is a `Hardware`, or the parameters of one with a field study's rates. */
export function nodeOf(system, scheme, seed = 1): any {
  const hardware: any = system instanceof Hardware ? system : new Hardware(fieldParamsSchema.parse(system) as any);
  const protection = new FieldProtection(schemeSchemaFor(hardware.params).parse(scheme), hardware, []);
  const node = new ProtectedNode(protection, hardware.params);
  node.startBlock({ random: () => seededRandom(seed) });
  return node;
}

/** One an hour. `kinds` are mode x 2, plus 1 when permanent. */
export function faultsOf(geometry, kinds, seed, extents = 'subarray') {
  const [random, placement] = [seededRandom(seed), placementOf(geometry, extents)];
  return kinds.map((kind, index) => {
    const fault = Object.assign(new Fault(), { time: index + 0.5, dimm: random.below(geometry.dimms) });
    placement.place(fault, kind, random.below(geometry.ranks * geometry.devices), random);
    return fault;
  });
}

export function bitsOf(fault, geometry) {
  const inMask = (count, mask) => upTo(count).filter((bit) => (mask >> bit) & 1);
  const rows =
    fault.rowList.length > 0 ? [...fault.rowList] : upTo(geometry.rows).slice(fault.firstRow, fault.lastRow + 1);
  const bits = [];
  for (const rank of inMask(geometry.ranks, fault.rankMask))
    for (const bank of inMask(geometry.banks, fault.bankMask))
      for (const row of rows)
        for (let column = fault.firstColumn; column <= fault.lastColumn; column++)
          for (const pin of inMask(geometry.width, fault.pinMask))
            bits.push({ dimm: fault.dimm, device: fault.device, rank, bank, row, column, pin });
  return bits;
}

/** The most bad symbols in any codeword that holds one of `own`. */
export function worstWord(own, all, { lockstep, beats, symbol }) {
  const wordOf = (bit) =>
    [Math.floor(bit.dimm / lockstep), bit.rank, bit.bank, bit.row, Math.floor(bit.column / beats)].join();
  const words = new Map(own.map((bit) => [wordOf(bit), new Set()]));
  for (const bit of all)
    words.get(wordOf(bit))?.add([bit.dimm, bit.device, ...(symbol === 'bit' ? [bit.column, bit.pin] : [])].join());
  return Math.max(0, ...[...words.values()].map((symbols) => symbols.size));
}

/** A whole life with no repair: the verdict counts and swaps. */
export function lifeOf(faults, geometry, { layout, corrects, scrubHours, onDieEcc, replacement }) {
  const bits = new Map<any, any[]>(faults.map((fault) => [fault, bitsOf(fault, geometry)]));
  const dieWordOf = (bit) =>
    [bit.dimm, bit.device, bit.rank, bit.bank, bit.row, Math.floor((bit.column * geometry.width) / 128)].join();
  const visibleAmong = (live) =>
    live.filter((fault) => {
      const [own, ...more] = bits.get(fault)!;
      if (!onDieEcc || more.length > 0) return true;
      return live.some((other) =>
        bits
          .get(other)!
          .some((bit) => (bit.column !== own.column || bit.pin !== own.pin) && dieWordOf(bit) === dieWordOf(own)),
      );
    });
  const counts = { hidden: 0, corrected: 0, uncorrectable: 0, replacements: 0 };
  let live = [];
  for (const fault of faults) {
    live = live.filter(
      (old) =>
        old.permanent || (scrubHours > 0 && Math.floor(old.time / scrubHours) === Math.floor(fault.time / scrubHours)),
    );
    const before = visibleAmong(live);
    const after = visibleAmong((live = [...live, fault]));
    const shown = after.filter((other) => !before.includes(other));
    const failed =
      worstWord(
        shown.flatMap((other) => bits.get(other)),
        after.flatMap((other) => bits.get(other)),
        layout,
      ) > corrects;
    counts[shown.length === 0 ? 'hidden' : failed ? 'uncorrectable' : 'corrected']++;
    const swaps =
      replacement === 'afterUe'
        ? failed && fault.permanent
        : replacement === 'afterPermanent' && shown.some((other) => other.permanent);
    if (!swaps) continue;
    counts.replacements++;
    live = live.filter((other) => other.dimm !== fault.dimm);
  }
  return counts;
}
