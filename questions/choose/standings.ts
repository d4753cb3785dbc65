/** Which schemes meet the requirements, which are beaten, and what is still open. */
import { sizeOf } from '../../shared/answers.js';
import type { SchemeSettings } from '../../shared/campaign/campaign.js';
import { COST } from '../../shared/campaign/questions/criteria.js';
import type { Objective } from '../../shared/campaign/questions/schema.js';
import type { Reading } from '../probe.js';
import { meets, ROUNDING, type Criteria, type Formula, type Requirement } from './criteria.js';
import {
  differenceOf,
  evidenceOf,
  isWithin,
  narrowed,
  needOf,
  pairedEvidence,
  type Evidence,
  type Need,
} from './evidence.js';

/** A value this close to a limit may stay undecided, and two this close to each other are tied. */
export const INDIFFERENCE = 0.01;

export class Candidate {
  /** The latest. */
  reading: Reading | undefined;
  /** The error rate of each test on that reading. */
  level = 0;
  /** The stages that it has run in. */
  looks = 0;
  refusal: string | undefined;
  isBeaten = false;
  readonly formulas = new Map<string, Formula>();
  readonly evidence = new Map<string, Evidence>();

  constructor(
    readonly scheme: SchemeSettings,
    readonly position: number,
  ) {}

  of(name: string): Evidence {
    return this.evidence.get(name) ?? { value: NaN, low: -Infinity, high: Infinity, unseen: false };
  }
}

export type Feasibility = 'feasible' | 'infeasible' | 'undecided';

/** How one scheme stands to another on one objective. */
interface Relation {
  readonly verdict: 'better' | 'worse' | 'tied' | 'open';
  readonly need?: Need;
}

export class Standings {
  private readonly paired = new Map<string, { on: Reading['measurement']; evidence: Evidence }>();

  constructor(
    readonly candidates: readonly Candidate[],
    readonly criteria: Criteria,
  ) {}

  /** Lets prices rank designs, and rule them out, before they are run. */
  recordKnownCosts(): void {
    for (const { position, evidence } of this.candidates) {
      const cost = this.criteria.knownCostOf(position);
      if (cost !== undefined) evidence.set(COST, { value: cost, low: cost, high: cost, unseen: false });
    }
  }

  record(candidate: Candidate, reading: Reading, level: number): void {
    Object.assign(candidate, { reading, level, looks: candidate.looks + 1, refusal: reading.measurement.refusal });
    for (const name of this.criteria.names) {
      const formula = this.criteria.formulaOf(name, candidate.position, reading);
      if (!formula) {
        candidate.refusal ??= `it has no ${name}`;
        return;
      }
      candidate.formulas.set(name, formula);
      candidate.evidence.set(name, narrowed(candidate.evidence.get(name), evidenceOf(formula, reading, level)));
    }
  }

  feasibilityOf(candidate: Candidate): Feasibility {
    if (this.criteria.requirements.some((limit) => !meets(limit, endsOf(candidate, limit).best))) return 'infeasible';
    return candidate.reading && this.openRequirements(candidate).length === 0 ? 'feasible' : 'undecided';
  }

  openRequirements(candidate: Candidate): Requirement[] {
    return this.criteria.requirements.filter((limit) => !meets(limit, endsOf(candidate, limit).worst));
  }

  isNearLimit(candidate: Candidate, { name, limit }: Requirement): boolean {
    return isWithin(candidate.of(name), limit, this.toleranceAt(name, limit));
  }

  /** The most promising first: by the objectives' estimates, then by the requirements'. */
  ranked(candidates: readonly Candidate[] = this.candidates): Candidate[] {
    const keys = [...this.criteria.objectives, ...this.criteria.requirements];
    const scoreOf = (candidate: Candidate, { name, sign }: Objective): number => {
      const score = sign * candidate.of(name).value;
      return Number.isNaN(score) ? Infinity : score;
    };
    return candidates
      .filter(({ refusal }) => refusal === undefined)
      .sort((a, b) => keys.reduce((order, key) => order || scoreOf(a, key) - scoreOf(b, key) || 0, 0));
  }

  /** The nearest first: by the share of its limit by which each misses its worst requirement. */
  byMiss(infeasible: readonly Candidate[]): Candidate[] {
    const { criteria } = this;
    const missOf = (candidate: Candidate): number =>
      Math.max(
        ...criteria.requirements.map(
          ({ name, sign, limit }) =>
            (sign * (candidate.of(name).value - limit)) / (sizeOf(limit, criteria.unitOf(name)) || 1) || 0,
        ),
      );
    return infeasible.toSorted((a, b) => missOf(a) - missOf(b));
  }

  /** Those that could still be part of the answer, ranked. */
  contenders(): Candidate[] {
    return this.ranked(this.candidates.filter((each) => !each.isBeaten && this.feasibilityOf(each) !== 'infeasible'));
  }

  /** Marks every scheme that a feasible one beats. */
  eliminate(): void {
    const contenders = this.contenders();
    const feasible = contenders.filter((candidate) => this.feasibilityOf(candidate) === 'feasible');
    for (const candidate of contenders.reverse()) {
      // Deciding a design that could only tie with a feasible one would not change the answer.
      const isSpare = this.criteria.objectives.length === 1 && this.feasibilityOf(candidate) === 'undecided';
      const fatal = isSpare ? ['beats', 'ties'] : ['beats'];
      candidate.isBeaten = feasible.some((rival) => !rival.isBeaten && fatal.includes(this.threat(rival, candidate)));
    }
  }

  /** Whether `rival`, if it is feasible, is better on some objective and worse on none. */
  threat(rival: Candidate, candidate: Candidate): 'beats' | 'may beat' | 'ties' | 'none' {
    if (rival === candidate || this.criteria.objectives.length === 0) return 'none';
    const verdicts = new Set<Relation['verdict']>();
    for (const objective of this.criteria.objectives) {
      const { verdict } = this.relation(rival, candidate, objective);
      if (verdict === 'worse') return 'none';
      verdicts.add(verdict);
    }
    return verdicts.has('open') ? 'may beat' : verdicts.has('better') ? 'beats' : 'ties';
  }

  /** What more trials could settle about one of the `contenders`. */
  needsOf(candidate: Candidate, contenders: readonly Candidate[]): Need[] {
    const limits = this.openRequirements(candidate).filter((limit) => !this.isNearLimit(candidate, limit));
    const needs = limits.map(({ name, limit }) => needOf(candidate.of(name), limit, this.toleranceAt(name, limit)));
    const open = this.criteria.objectives.filter(({ name }) => candidate.of(name).sampled);
    for (const rival of open.length > 0 ? contenders : []) {
      if (this.threat(rival, candidate) !== 'may beat' && this.threat(candidate, rival) !== 'may beat') continue;
      const found = open.flatMap((objective) => this.relation(candidate, rival, objective).need ?? []);
      needs.push(...found);
      // One rival that trials can tell apart is reason enough to go on.
      if (found.some(({ factor }) => factor < Infinity)) break;
    }
    return needs.filter((need) => need !== undefined);
  }

  private relation(first: Candidate, second: Candidate, { name, sign }: Objective): Relation {
    if (first.position > second.position) return this.relation(second, first, { name, sign: sign > 0 ? -1 : 1 });
    const [a, b] = [first.of(name), second.of(name)];
    const rounding = ROUNDING * Math.min(Math.abs(a.value), Math.abs(b.value)) || 0;
    const sideOf = ({ low, high }: Evidence): number => (low > rounding ? 1 : high < -rounding ? -1 : 0);
    const apart = differenceOf(a, b);
    const difference = sideOf(apart) === 0 && apart.sampled ? this.pairedWith(first, second, name, apart) : apart;
    const side = sign * sideOf(difference);
    if (side !== 0) return { verdict: side < 0 ? 'better' : 'worse' };
    const tolerance = Math.max(rounding, Math.min(this.toleranceAt(name, a.value), this.toleranceAt(name, b.value)));
    if (isWithin(difference, 0, tolerance)) return { verdict: 'tied' };
    return { verdict: 'open', need: needOf(difference, 0, tolerance) };
  }

  private pairedWith(first: Candidate, second: Candidate, name: string, apart: Evidence): Evidence {
    const key = `${first.position} ${second.position} ${name}`;
    const known = this.paired.get(key);
    const sides = [first, second].flatMap(({ formulas, reading }) => {
      const formula = formulas.get(name);
      return formula && reading ? [[formula, reading] as const] : [];
    });
    const on = first.reading?.measurement;
    const fresh = on && on !== known?.on && sides.length === 2 && pairedEvidence(sides, first.level);
    if (fresh) this.paired.set(key, { on, evidence: narrowed(known?.evidence, fresh) });
    return narrowed(this.paired.get(key)?.evidence, apart);
  }

  private toleranceAt(name: string, value: number): number {
    return INDIFFERENCE * sizeOf(value, this.criteria.unitOf(name));
  }
}

function endsOf(candidate: Candidate, { name, sign }: Requirement): { best: number; worst: number } {
  const { low, high } = candidate.of(name);
  return sign > 0 ? { best: low, worst: high } : { best: high, worst: low };
}
