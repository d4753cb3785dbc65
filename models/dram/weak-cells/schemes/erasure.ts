/** Erasure-aware BCH decoding: flagged positions are stored only for the few words that need them. */
import { approximate, exact } from '../../../../shared/declare.js';
import { InputError, type CampaignPath } from '../../../../shared/errors.js';
import type { ClosedForm } from '../../../../shared/model.js';
import { range, sum } from '../../../../shared/numerics/arrays.js';
import { bitsFor } from '../../../../shared/numerics/bits.js';
import { binomialAtLeast, binomialMass } from '../../../../shared/numerics/discrete.js';
import { bisectWhole } from '../../../../shared/numerics/roots.js';
import { once } from '../../../../shared/once.js';
import { buildCode, type Code } from '../../../parts/codes/code.js';
import { DETECTED, NO_ERROR, type Outcome } from '../../../parts/codes/decoder.js';
import type { SparseWord } from '../../../parts/codes/sparse-word.js';
import { wordClasses, type Chances, type Stack } from '../cells.js';
import type { SchemeOf } from '../schema.js';
import { either } from '../../../parts/dram/weak-rate.js';
import { checkWordCode } from './blind.js';
import { addressBits, unsafeChance, wordsIn, type Protection } from './protection.js';

/** A table of positions, or the virtual repair memory. */
export interface Store {
  /** The flagged cells of its words; for virtual repair, the fewest. */
  readonly flagged: number;
  /** The chance that a word belongs in it. */
  readonly chance: number;
  /** Each part serves its own range of addresses. */
  readonly parts: number;
  readonly entriesPerPart: number;
  readonly bits: number;
  /** The chance that one part overflows. */
  readonly overflow: number;
}

export class Erasure implements Protection {
  readonly length: number;
  readonly dataBits: number;
  readonly checkBits: number;
  readonly words: number;
  readonly corrects: number;
  readonly reserved: number;
  /** The number of tables, and also the most flagged cells of a word that is in none. */
  readonly tableCount: number;
  /** A word with more flagged cells goes to virtual repair. */
  readonly mostErased: number;
  /** In the order of the search: most flagged first. */
  readonly tables = once(() => range(this.tableCount).map((stage) => this.table(stage)));
  readonly virtualRepair = once(() => this.repairMemory());
  private readonly code: Code;
  private readonly heldTo: (radius: number) => Code;

  constructor(
    readonly scheme: SchemeOf<'erasure'>,
    private readonly stack: Stack,
    path: CampaignPath,
  ) {
    const { code: spec, reservedErrors, tableEntries } = scheme;
    const codePath = [...path, 'code'];
    if (typeof spec === 'string' || spec.kind !== 'bch' || spec.extended || spec.maxCorrect !== undefined) {
      throw new InputError(
        'the stages of erasure decoding set their own radius within an odd distance; use { kind: bch, dataBits, t } ' +
          'without extended or maxCorrect',
        codePath,
      );
    }
    this.code = buildCode(spec, codePath);
    checkWordCode(this.code, codePath);
    this.heldTo = (maxCorrect) => buildCode({ ...spec, maxCorrect }, codePath);
    this.length = this.code.length;
    this.dataBits = spec.dataBits;
    this.checkBits = this.length - this.dataBits;
    this.words = wordsIn(stack.params, this.dataBits);
    this.corrects = spec.t;
    this.reserved = reservedErrors;
    this.tableCount = spec.t - reservedErrors;
    this.mostErased = 2 * this.tableCount;
    if (this.tableCount < 0) {
      throw new InputError(`the code corrects only ${spec.t} errors; reserve at most that`, [
        ...path,
        'reservedErrors',
      ]);
    }
    if (tableEntries && tableEntries.length !== this.tableCount) {
      const message = `t less reservedErrors makes ${this.tableCount} tables; give one size for each`;
      throw new InputError(message, [...path, 'tableEntries']);
    }
  }

  /** `filedAs` is the flag count of the word's table, which a promotion may have raised above its own. */
  tolerated(flagged: number, wrongFlagged: number, filedAs = flagged): number {
    if (filedAs > this.mostErased) return Infinity;
    if (filedAs <= this.tableCount) return this.corrects - wrongFlagged;
    const radius = this.radiusBefore(filedAs);
    const neverMiscorrected = 2 * this.corrects - radius - wrongFlagged;
    return Math.max(radius - wrongFlagged, Math.min(this.besideErasures(flagged), neverMiscorrected));
  }

  read(errors: SparseWord, flags: SparseWord): Outcome {
    if (flags.count > this.mostErased) return NO_ERROR;
    const decoder = this.code.decoder();
    const isListed = flags.count > this.tableCount;
    // Codewords are too far apart for two radii to disagree, so the widest stage answers for all before it.
    const outcome = decoder.decode(errors, undefined, isListed ? this.radiusBefore(flags.count) : this.corrects);
    return outcome === DETECTED && isListed ? decoder.decode(errors, flags) : outcome;
  }

  /** An unsafe word that decoding with erasures would mend is lost only if an earlier stage miscorrects it. */
  decodedFailure(chances: Chances): ClosedForm {
    const miscorrectable = wordClasses(this.length, chances, this.mostErased + this.corrects).filter(
      ({ flagged, wrongFlagged, wrongUnflagged }) =>
        flagged > this.tableCount &&
        wrongUnflagged > this.tolerated(flagged, wrongFlagged) &&
        wrongUnflagged <= this.besideErasures(flagged),
    );
    const rescued = sum(
      miscorrectable.map(({ flagged, wrongFlagged, wrongUnflagged, chance }) => {
        const code = this.heldTo(this.radiusBefore(flagged));
        return chance * (1 - code.silentShare(wrongFlagged + wrongUnflagged));
      }),
    );
    const value = unsafeChance(this, chances) - rescued;
    const error = sum(miscorrectable.map(({ chance }) => chance));
    return error === 0 || this.code.hasExactShares
      ? exact(value, 'a sum over classes of words')
      : approximate(value, 'a sum over classes of words, with uniform syndromes', { error });
  }

  /** Eqs. 4.11 and 4.12 of Wang 2017 with their misprints mended. It credits later tables with too many errors. */
  publishedFailure(): number {
    const { length, corrects, stack } = this;
    const unlocated = either(stack.params.missRate * stack.weakRate, stack.params.softErrorRate);
    const withFlags = (flagged: number): number => binomialMass(flagged, length, stack.read.flagged);
    const listed = range(this.tableCount).map((stage) => {
      const flagged = this.mostErased - stage;
      return withFlags(flagged) * binomialAtLeast(this.reserved + stage + 1, length - flagged, unlocated);
    });
    const unlisted = range(this.tableCount + 1).flatMap((flagged) =>
      range(flagged + 1).map(
        (weak) =>
          withFlags(flagged) *
          binomialMass(weak, flagged, stack.lasting.wrongIfFlagged) *
          binomialAtLeast(corrects - weak + 1, length - weak, unlocated),
      ),
    );
    return sum(listed) + sum(unlisted);
  }

  /** The radius of the last plain decoding before this table is searched. */
  private radiusBefore(flagged: number): number {
    return this.reserved + this.mostErased - flagged;
  }

  private besideErasures(flagged: number): number {
    return (2 * this.corrects - flagged) >> 1;
  }

  private table(stage: number): Store {
    const flagged = this.mostErased - stage;
    const chance = binomialMass(flagged, this.length, this.stack.read.flagged);
    return this.sized({ flagged, chance, parts: 1 }, flagged * bitsFor(this.length), this.scheme.tableEntries?.[stage]);
  }

  private repairMemory(): Store {
    const { virtualRepairModules: parts, virtualRepairEntries } = this.scheme;
    const flagged = this.mostErased + 1;
    const chance = binomialAtLeast(flagged, this.length, this.stack.read.flagged);
    return this.sized({ flagged, chance, parts }, this.dataBits, virtualRepairEntries);
  }

  private sized(store: Pick<Store, 'flagged' | 'chance' | 'parts'>, payloadBits: number, given?: number): Store {
    const served = Math.ceil(this.words / store.parts);
    const overflowOf = (entries: number): number => binomialAtLeast(entries + 1, served, store.chance);
    const entriesPerPart =
      given ?? bisectWhole((entries) => overflowOf(entries) < this.scheme.overflowTarget, -1, served);
    const bits = store.parts * entriesPerPart * (addressBits(this.words) + payloadBits);
    return { ...store, entriesPerPart, bits, overflow: overflowOf(entriesPerPart) };
  }
}
