import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Injection } from '../../../../dist/models/ecc/ecc-injection/injection.js';
import { OUTCOME_NAMES } from '../../../../dist/models/ecc/ecc-injection/metrics.js';
import { cellsOf, Flips } from '../../../../dist/models/parts/access/flips.js';
import { paramsSchema, schemeSchema } from '../../../../dist/models/ecc/ecc-injection/schema.js';
import { SparseWord } from '../../../../dist/models/parts/codes/sparse-word.js';
import { range } from '../../../../dist/shared/numerics/arrays.js';
import { seeded } from '../../parts/codes/support.js';

/** Writes random data, corrupts it and decodes whole words. */
function slowOutcome({ code, onDie, line, symbol, soundChips, codewords }, flipped: Set<number>, random): string {
  const [dieCode, beats] = [onDie?.code, line.beats / codewords];
  const map = {
    beats,
    bitAt: (chip, pin, beat) =>
      ({
        bit: (beat * line.chips + chip) * line.width + pin,
        pin: (chip * line.width + pin) * beats + beat,
        chip: (chip * beats + beat) * line.width + pin,
      })[symbol],
  };
  const written = (of) => of.encode(range(of.dataSymbols).map(() => random.below(2 ** of.symbolBits)));
  const places = range(line.chips).flatMap((chip) =>
    range(line.chipBits).map((bit) => ({ chip, bit, pin: bit % line.width, beat: Math.floor(bit / line.width) })),
  );
  const isFlipped = ({ chip, bit }) => flipped.has(line.cellOfChip(chip, bit));
  const dieErrors = range(dieCode ? line.chips : 0).map((chip) => {
    const order = [...dieCode.codec().dataPositions, ...dieCode.codec().checkPositions];
    const before = written(dieCode);
    const word = before.slice();
    order
      .slice(0, line.chipBits + line.hiddenBits)
      .forEach((at, bit) => (word[at] ^= Number(isFlipped({ chip, bit }))));
    dieCode.decoder().decodeWord(word);
    return order.map((at) => word[at] !== before[at]);
  });
  const wrong = places.filter((place) => (dieCode ? dieErrors[place.chip][place.bit] : isFlipped(place)));
  const symbolOf = ({ chip, pin, beat }) => Math.floor(map.bitAt(chip, pin, beat % map.beats) / code.symbolBits);
  const erased = new SparseWord(code.length);
  for (const at of new Set(places.filter(({ chip }) => chip >= soundChips).map(symbolOf))) erased.push(at);

  const outcomes = range(codewords).map((index) => {
    const before = written(code);
    const read = before.slice();
    for (const place of wrong.filter(({ beat }) => Math.floor(beat / map.beats) === index))
      read[symbolOf(place)] ^= 1 << (map.bitAt(place.chip, place.pin, place.beat % map.beats) % code.symbolBits);
    for (const at of erased.positions.subarray(0, erased.count)) read[at] = random.below(2 ** code.symbolBits);
    const word = read.slice();
    if (!code.decoder().decodeWord(word, erased)) return 'detected';
    const isUntouched = word.join() === read.join() && erased.count === 0;
    if (word.join() === before.join()) return isUntouched ? 'no error' : 'corrected';
    return isUntouched ? 'undetected' : 'miscorrected';
  });
  if (dieCode && places.some(isFlipped)) outcomes.push('corrected');
  return ['detected', 'miscorrected', 'undetected', 'corrected', 'no error'].find((name) =>
    outcomes.includes(name as any),
  )!;
}

const part = fc.oneof(
  fc.record({ kind: fc.constantFrom('bits', 'stuck', 'symbols'), count: fc.integer({ min: 1, max: 4 }) }),
  fc.record({ kind: fc.constantFrom('word', 'pin', 'chip'), count: fc.integer({ min: 1, max: 2 }) }),
  fc.record({ kind: fc.constant('burst'), length: fc.integer({ min: 1, max: 12 }) }),
);
const small = { kind: 'reed-solomon', n: 7, k: 5, symbolBits: 3 };

test.each([
  [{ layout: 'ddr4-x4' }, { code: 'secded-72' }],
  [{ layout: 'ddr4-x8' }, { code: 'chipkill-18' }],
  [{ layout: 'ddr4-x4' }, { code: { kind: 'bch', dataBits: 256, t: 3, extended: true } }],
  [{ layout: 'ddr4-x4', erasures: 1 }, { code: { kind: 'bch', dataBits: 44, t: 4 } }],
  [{ layout: 'ddr4-lockstep', erasures: 1 }, { code: 'double-chipkill-36' }],
  [{ layout: 'ddr5-x4' }, { code: 'pin-40' }],
  [{ layout: { chips: 10, beats: 16, hiddenBits: 72 } }, { code: 'chipkill-10', onDieEcc: true }],
  [{ layout: { chips: 7, width: 1, beats: 6 } }, { code: small }],
  [{ layout: { chips: 7, width: 3, beats: 2 }, erasures: 1 }, { code: small }],
  [{ layout: { chips: 5, width: 3, beats: 2 } }, { code: { kind: 'parity', dataBits: 13, ways: 2 } }],
])('tables agree with encoding, corrupting and decoding: %j %j', (params, scheme) => {
  const build = (pattern) => new Injection(paramsSchema.parse({ ...params, pattern }), [schemeSchema.parse(scheme)]);
  // One judge for all patterns, so that anything it keeps between trials would show.
  const [judge] = build({ kind: 'bits' }).judges();
  const seen = new Set();
  const property = fc.property(fc.array(part, { minLength: 1, maxLength: 2 }), fc.integer(), (pattern, seed) => {
    const [injection, random, flips] = [build(pattern), seeded(seed), new Flips(1024)];
    for (const each of injection.partsFor(0)) each.draw(flips, random);
    const flipped = new Set<number>();
    for (const cell of [...flips.list.subarray(0, flips.count)].flatMap(cellsOf))
      if (!flipped.delete(cell)) flipped.add(cell);
    const outcome = OUTCOME_NAMES[judge.judge(flips)];
    seen.add(outcome);
    expect(outcome).toBe(slowOutcome(injection.targets[0], flipped, random));
  });
  fc.assert(property, { seed: 4, numRuns: 120 });
  expect(seen.size).toBeGreaterThan(1);
});
