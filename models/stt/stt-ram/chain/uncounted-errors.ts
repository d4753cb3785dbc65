/**
 * The silent share of words with more errors than the chain counts. They are not random words: most lie just past the
 * count, where a code such as SEC-DED passes the odd weights only, and a word whose cells have all flipped is one pattern.
 */
import { binomialAtLeast, binomialMass } from '../../../../shared/numerics/discrete.js';
import type { Protection } from '../protection.js';
import type { Step } from '../schedule.js';

/** Failures rarer than this, among those that can be silent, do not show in the split. */
const NEGLIGIBLE = 1e-6;
/** With this many cells both right and wrong on average, a word is as good as random. */
const WELL_MIXED = 64;

export type ShareRange = Readonly<Record<'estimated' | 'least' | 'most', number>>;

/** Among words with at least `fewest` errors, each cell wrong with this chance. Undefined where a random word will do. */
export function silentShareFrom({ code, length }: Protection, fewest: number, chance: number): number | undefined {
  if (!code?.hasExactShares || fewest > length || length * Math.min(chance, 1 - chance) > WELL_MIXED) return undefined;
  const tail = binomialAtLeast(fewest, length, chance);
  if (!(tail > NEGLIGIBLE * binomialAtLeast(code.detects + 1, length, chance))) return undefined;
  let silent = 0;
  for (let errors = fewest; errors <= length; errors++) {
    const share = binomialMass(errors, length, chance) / tail;
    if (share > 1e-12) silent += share * code.silentShare(errors);
  }
  return silent;
}

/**
 * For words that store more than `counted` wrong cells. It is exact for like cells that get there by their first read.
 * Later reads start from a few wrong cells, and misreads and unlike cells blur the count, which the range allows for.
 */
export function storedShareRange(protection: Protection, counted: number): ShareRange | undefined {
  const { code, classes, device, length, params, senseError } = protection;
  const steps = classes.flatMap(({ schedule }) => [
    ...(schedule.repeats > 0 ? [schedule.usual] : []),
    schedule.closing,
  ]);
  const ways = steps.flatMap((step) => [
    { fewest: counted + 1, chance: flipChance(protection, step, true) },
    ...[1, 2].map((more) => ({ fewest: counted + more, chance: flipChance(protection, step, false) })),
  ]);
  const found = ways
    .sort((a, b) => b.chance - a.chance)
    .map((way) => silentShareFrom(protection, way.fewest, way.chance));
  if (!code || found.every((share) => share === undefined)) return undefined;
  const isBlurred = device.types().length > 1 || params.variation.dieSigma > 0 || length * senseError > NEGLIGIBLE;
  const estimated = found[0] ?? code.acceptedShare();
  const shares = [
    estimated,
    ...found.filter((share) => share !== undefined),
    ...(isBlurred ? [code.acceptedShare()] : []),
  ];
  return { estimated, least: Math.min(...shares), most: Math.max(...shares) };
}

/** The chance that a cell goes wrong between a read, or the write, and the next read. */
function flipChance(protection: Protection, { hiddenReads, seconds }: Step, isFirst: boolean): number {
  return protection.meanOverCells(({ disturb, idle, pulseFailure }) => {
    const reads = hiddenReads + Number(!isFirst);
    const chances = [
      isFirst ? protection.miswriteChance(pulseFailure) : 0,
      reads > 0 ? protection.params.onesFraction * -Math.expm1(-disturb * reads) : 0,
      -Math.expm1(-idle * seconds),
    ];
    return chances.reduce((any, chance) => any + (1 - any) * chance);
  });
}
