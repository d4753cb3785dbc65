import { HOURS_PER_YEAR } from '../../../shared/campaign/quantities.js';
import { approximate, exact } from '../../../shared/declare.js';
import type { ClosedForm, SchemeEvaluation } from '../../../shared/model.js';
import { range, sum } from '../../../shared/numerics/arrays.js';
import { anyOf, binomialMass } from '../../../shared/numerics/discrete.js';
import { integrate } from '../../../shared/numerics/quadrature.js';
import { complement } from '../../parts/closed-form.js';
import { bitError, withErrors, type Stack } from './cells.js';
import { blockingChance, DECODE_PASSES, stagesOf } from './latency.js';
import type { MetricName } from './metrics.js';
import { Blind } from './schemes/blind.js';
import { Erasure } from './schemes/erasure.js';
import { addressBits, unsafeChance, type Protection } from './schemes/protection.js';
import { either } from '../../parts/dram/weak-rate.js';

type Forms = Partial<Record<MetricName, ClosedForm>>;

/** A chance of overflow below this leaves a yield or a life exact. */
const NEGLIGIBLE = 1e-12;
const CURVE_FLAGS = 12;

export function hasSharedRepair(protection: Protection): boolean {
  return protection instanceof Blind && protection.repairEntries > 0;
}

export function evaluateScheme(protection: Protection, stack: Stack, metrics: readonly string[]): SchemeEvaluation {
  const { length, words } = protection;
  const { params, read } = stack;
  const guaranteed = exact(unsafeChance(protection, read), 'a sum over classes of words');
  const decoded = protection.decodedFailure?.(read) ?? guaranteed;
  const failure = decoded.value ?? 0;
  const overflow = overflowOf(protection);
  const wordError = anyOf(bitError(read), length);
  const load = (params.bandwidth * wordError) / params.decoderThroughput;
  const isIndependent = !hasSharedRepair(protection);
  const isBound = isIndependent && decoded.kind === 'upper-bound';
  const fits = complement(exact(overflow.value, undefined, { error: overflow.error }));
  const yieldError = words * (decoded.error ?? 0) + Math.min(overflow.value, anyOf(failure, words)) + (fits.error ?? 0);
  const forms: Forms = {
    weakRate: exact(stack.weakRate, params.scaling ? 'the tail of the leakage' : 'as given'),
    wordFailure: decoded,
    guaranteedFailure: guaranteed,
    ...(guaranteed.value === 0 && { wordDue: guaranteed, wordSdc: guaranteed }),
    failingWords: { ...decoded, value: words * failure, error: decoded.error && words * decoded.error },
    overflowProbability: {
      ...overflow,
      kind: overflow.error <= 1e-9 * overflow.value ? 'exact' : 'approximate',
      source: 'binomial tails of the tables and modules',
    },
    yield: {
      value: Math.exp(words * Math.log1p(-failure)) * fits.value,
      kind: isBound ? 'lower-bound' : isIndependent && yieldError <= NEGLIGIBLE ? 'exact' : 'approximate',
      error: isIndependent && !isBound ? Math.min(1, yieldError) : undefined,
      source: 'independent words and tables',
    },
    wordError: exact(wordError, 'at least one wrong cell'),
    decoderBlocking: exact(blockingChance(load, params.queueDepth), 'an M/M/1/K queue'),
    ...(protection instanceof Erasure && erasureForms(protection, stack)),
    ...(protection instanceof Blind && blindForms(protection, stack, metrics)),
    ...(isIndependent && overflow.value <= NEGLIGIBLE && lifeForms(protection, stack, metrics)),
  };
  const x = range(CURVE_FLAGS + 1);
  const values = x.map((flagged) => binomialMass(flagged, length, read.flagged));
  const axis = { label: 'flagged cells in a word', unit: 'cells' };
  return {
    metrics: forms,
    curves: [{ name: 'flaggedCells', label: 'share of words', unit: 'probability', axis, x, values }],
    details: {
      length,
      words,
      ...(protection instanceof Erasure && {
        tables: protection.tables().map((table) => ({ ...table })),
        virtualRepair: { ...protection.virtualRepair() },
        stages: stagesOf(protection, stack),
      }),
    },
  };
}

/** The counts in the stores are negatively associated, so the truth lies between this value and the plain sum. */
function overflowOf(protection: Protection): { value: number; error: number } {
  const stores = protection instanceof Erasure ? [...protection.tables(), protection.virtualRepair()] : [];
  const value = stores.map(({ overflow, parts }) => anyOf(overflow, parts)).reduce(either, 0);
  const union = Math.min(1, sum(stores.map(({ overflow, parts }) => overflow * parts)));
  return { value, error: Math.max(0, union - value) };
}

function erasureForms(erasure: Erasure, stack: Stack): Forms {
  const [tables, repair] = [erasure.tables(), erasure.virtualRepair()];
  const stored = sum(tables.map(({ chance, flagged }) => chance * flagged));
  return {
    publishedFailure: approximate(
      erasure.publishedFailure(),
      'Wang 2017, Eqs. 4.11 and 4.12, with every weak cell active',
    ),
    tableWords: exact(erasure.words * sum(tables.map(({ chance }) => chance)), 'binomial flags'),
    virtualRepairWords: exact(erasure.words * repair.chance, 'binomial flags'),
    tableBits: exact(sum(tables.map(({ bits }) => bits)), 'an address and the positions in each entry'),
    virtualRepairBits: exact(repair.bits, 'an address and the data in each entry'),
    storedPositionShare: exact(stored && stored / (erasure.length * stack.read.flagged), 'binomial flags'),
    readCycles: exact(sum(stagesOf(erasure, stack).map(({ share, cycles }) => share * cycles)), 'a sum over stages'),
  };
}

function blindForms(blind: Blind, { params, read }: Stack, metrics: readonly string[]): Forms {
  const { length, dataBits, words, repairEntries } = blind;
  const passes = 1 + DECODE_PASSES * anyOf(bitError(read), length);
  const entryBits = dataBits + addressBits(words);
  const forms = {
    virtualRepairWords: exact(blind.repairedWords(), 'binomial flags'),
    tableBits: exact(0, 'no tables'),
    virtualRepairBits: exact(repairEntries * entryBits, 'an address and the data in each entry'),
    readCycles: exact((passes * length) / params.bitsPerCycle, 'one decoding for a word with an error'),
  };
  if (!metrics.includes('wordSdc') && !metrics.includes('wordDue')) return forms;
  const silent = blind.silentChance();
  const detected = Math.max(0, unsafeChance(blind, read) - (silent.value ?? 0));
  return { ...forms, wordSdc: silent, wordDue: { ...silent, value: detected } };
}

/** Without promotion a word only gets worse, so it has failed by a time exactly when it is unsafe at that time. */
function lifeForms(protection: Protection, { params, lasting }: Stack, metrics: readonly string[]): Forms {
  const rate = params.newWeakRatePerYear;
  if (rate === undefined || (protection instanceof Erasure && protection.scheme.promotion)) return {};
  const source = 'independent words, by the guaranteed rule';
  const unsafeAt = (hazard: number): number => unsafeChance(protection, withErrors(lasting, -Math.expm1(-hazard)));
  const survival = (hazard: number): number => Math.exp(protection.words * Math.log1p(-unsafeAt(hazard)));
  const forms = { failureProbability: exact(anyOf(unsafeAt(rate * params.years), protection.words), source) };
  if (!metrics.includes('mttfHours')) return forms;
  const breaks = [0, 1 / (protection.words * protection.length)];
  const floor = 1e-14 * survival(0);
  for (let last = breaks[1]; survival(last) > floor; breaks.push((last *= 2))) {
    // Some stacks have every word in virtual repair, and never fail.
    if (last > 100) return forms;
  }
  return { ...forms, mttfHours: exact((integrate(survival, breaks, 1e-8) / rate) * HOURS_PER_YEAR, source) };
}
