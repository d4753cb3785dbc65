/**
 * Which designs each stage runs, and for how long. A stored run is reopened by repeating these decisions, so a new rule
 * needs a new name in `QuestionPlan.choose.schedule`.
 */
import type { Campaign } from '../../shared/campaign/campaign.js';
import type { ScheduleRule } from '../../shared/campaign/questions/plan.js';
import { square } from '../../shared/numerics/power.js';
import { clamp, effortOf, firstLook, GROUP_SIZE, inGroups, mostTrials, type Budget, type Probe } from '../probe.js';
import { meets } from './criteria.js';
import { evidenceOf, type Need } from './evidence.js';
import type { Candidate, Standings } from './standings.js';

/** A stage has this many times the work of the one before. A forecast from less is too rough to leap on. */
const GROWTH = { least: 2, trusted: 3, most: 8, margin: 1.5 };
/** A design that needs this many times its trials lies within about a standard error of its limit. */
const CLOSE_CALL = 12;
/** The caps are those of an ordinary point, less the earlier stages. */
const MOST_BLOCKS = 2 ** 16;
const HOPELESS_BLOCKS = 2 ** 8;
/** The schemes that the answer quotes are then taken to this precision, if that is cheap. */
const QUOTED = { relativeError: 0.05, blocks: 32 };
/** Designs join in order of price: enough at first to fill a table, and then a share of those before them. */
const INTAKE = { least: 2 * GROUP_SIZE, share: 1 / 4 };
/**
 * Where a model has strata for each scheme, a group costs the square of its size, and one block in every stratum is much
 * work. Once the first stage shows that, groups are small and first looks short, and trials grow by at most `growth`: the
 * next look would otherwise be a whole block in every stratum.
 */
const SPLIT = { leastStrata: 8, groupSize: 4, stratumTrials: 32, growth: 16 };

/** Designs that run together, and so share their faults. */
export interface Group {
  readonly members: readonly Candidate[];
  readonly effort: Probe['effort'];
}

export class Schedule {
  /** The strata for each scheme where there are many, and otherwise 0. Undefined until the first stage has run. */
  private strataEach: number | undefined;
  /** Under no named rule, every design runs in the first stage, and each later one goes the whole way to its forecast. */
  private readonly isCheapestFirst: boolean;

  constructor(
    private readonly standings: Standings,
    private readonly campaign: Campaign,
    private readonly rule: ScheduleRule | undefined,
  ) {
    this.isCheapestFirst = rule !== undefined;
    if (this.isCheapestFirst) standings.recordKnownCosts();
  }

  firstStage(): Group[] {
    const { standings, campaign, isCheapestFirst } = this;
    if (!isCheapestFirst || !('until' in campaign.stop)) return this.firstLooks(standings.candidates);
    const ranked = [...new Set([...standings.contenders(), ...standings.ranked()])];
    const first = new Set([...ranked.slice(0, INTAKE.least), ...this.intakeOf(standings.contenders())]);
    return this.firstLooks(standings.candidates.filter((candidate) => first.has(candidate)));
  }

  /** Empty when more trials would not change the answer. */
  nextStage(): Group[] {
    const { standings } = this;
    if (!('until' in this.campaign.stop)) return [];
    this.strataEach ??= this.isCheapestFirst ? strataPerScheme(standings.candidates) : 0;
    const contenders = standings.contenders();
    const needs = this.affordable(contenders, (candidate) => standings.needsOf(candidate, contenders));
    const open = this.notWaiting(
      contenders.filter((candidate) => needs.has(candidate) || !candidate.reading),
      needs,
    );
    const known = open.filter(({ reading }) => reading);
    if (open.length > 0) return [...this.closerLooks(known, needs), ...this.firstLooks(this.intakeOf(open))];

    // Where nothing is feasible, any design may be the nearest miss.
    const isMet = contenders.some((candidate) => standings.feasibilityOf(candidate) === 'feasible');
    const neverRun = isMet ? [] : standings.candidates.filter(({ reading }) => !reading);
    if (neverRun.length > 0) return this.firstLooks(neverRun);
    const rough = this.affordable(this.quotedAmong(contenders).slice(0, GROUP_SIZE), (candidate) =>
      this.precisionNeeds(candidate),
    );
    return this.closerLooks([...rough.keys()], rough);
  }

  /**
   * The ranked `open` designs up to the first that looks feasible: the rest are out if it proves so. A sampled objective
   * lets none wait, since its rivals need its trials too.
   */
  private notWaiting(open: readonly Candidate[], needs: ReadonlyMap<Candidate, Need>): readonly Candidate[] {
    const { standings } = this;
    const { objectives, requirements } = standings.criteria;
    if (objectives.length !== 1 || open.some((candidate) => candidate.of(objectives[0].name).sampled)) return open;
    const factorOf = (each: Candidate): number => needs.get(each)?.factor ?? Infinity;
    const looksFeasible = (each: Candidate): boolean =>
      each.looks > 0 && requirements.every((limit) => meets(limit, each.of(limit.name).value));
    // Where designs gain little from running together, one that may well be feasible is decided before the rest.
    const isCloseCall = (each: Candidate): boolean =>
      this.rule === 'closeCallsFirst' && Boolean(this.strataEach) && each.looks > 1 && factorOf(each) > CLOSE_CALL;
    const first = open.findIndex((each) => looksFeasible(each) || isCloseCall(each));
    if (first < 0) return open;
    if (!this.isCheapestFirst) return open.slice(0, first + 1);
    // Of equally good designs, only the one that is nearest to proof goes on. One look is too rough to say which that is.
    const peers = open.filter(
      (each, rank) => rank === first || (rank > first && standings.threat(open[first], each) === 'ties'),
    );
    const leader = peers.filter(looksFeasible).reduce((a, b) => (factorOf(b) < factorOf(a) ? b : a), open[first]);
    return [...open.slice(0, first), ...(leader.looks > 1 ? [leader] : peers.filter(({ looks }) => looks === 1))];
  }

  private quotedAmong(contenders: readonly Candidate[]): readonly Candidate[] {
    const { standings } = this;
    if (contenders.length === 0 && this.isCheapestFirst) return standings.byMiss(standings.ranked());
    return standings.criteria.objectives.length > 0 && contenders.length > 0 ? contenders : standings.ranked();
  }

  /** Those of the ranked designs that are run for the first time. */
  private intakeOf(ranked: readonly Candidate[]): Candidate[] {
    const { candidates, criteria } = this.standings;
    const fresh = ranked.filter(({ reading }) => !reading);
    const isPriced =
      criteria.objectives.length === 1 && !Number.isNaN(fresh.at(0)?.of(criteria.objectives[0].name).value);
    const before = candidates.filter(({ reading }) => reading).length;
    return isPriced ? fresh.slice(0, Math.max(INTAKE.least, INTAKE.share * before)) : fresh;
  }

  private firstLooks(candidates: readonly Candidate[]): Group[] {
    const look = firstLook(this.campaign);
    return inGroups(candidates, this.groupSize).map((members) => {
      const trials = this.strataEach ? SPLIT.stratumTrials * this.strataEach * members.length : look.trials;
      return { members, effort: effortOf(this.campaign, { ...look, trials }) };
    });
  }

  /** They come ranked, so close rivals share a group. */
  private closerLooks(candidates: readonly Candidate[], needs: ReadonlyMap<Candidate, Need>): Group[] {
    return inGroups(candidates, this.groupSize).map((members) => ({
      members,
      effort: effortOf(this.campaign, this.budgetOf(members, needs)),
    }));
  }

  /** Rivals on a sampled objective gain more from sharing their faults than a small group saves. */
  private get groupSize(): number {
    const { candidates, criteria } = this.standings;
    const arePaired = criteria.objectives.some(({ name }) =>
      candidates.some((candidate) => candidate.of(name).sampled),
    );
    return this.strataEach && !arePaired ? SPLIT.groupSize : GROUP_SIZE;
  }

  /** For each scheme that has run, the smallest of its needs that the caps allow. */
  private affordable(
    candidates: readonly Candidate[],
    needsOf: (candidate: Candidate) => Need[],
  ): Map<Candidate, Need> {
    const needs = new Map<Candidate, Need>();
    for (const candidate of candidates) {
      if (!candidate.reading) continue;
      const { trials, blocks } = candidate.reading.measurement;
      if (blocks >= MOST_BLOCKS || trials >= mostTrials(this.campaign.stop)) continue;
      const isHopeless = ({ factor, unseen }: Need): boolean =>
        blocks >= HOPELESS_BLOCKS && (factor === Infinity || (unseen && factor * blocks > MOST_BLOCKS));
      const [least] = needsOf(candidate)
        .filter((need) => !isHopeless(need))
        .sort((a, b) => a.factor - b.factor || 0);
      if (least) needs.set(candidate, least);
    }
    return needs;
  }

  private precisionNeeds({ formulas, reading }: Candidate): Need[] {
    if (!reading || reading.measurement.blocks >= QUOTED.blocks) return [];
    return [...formulas.values()].flatMap((formula) => {
      const { value, low, high, sampled, unseen } = evidenceOf(formula, reading, 1 - this.campaign.confidence);
      const factor = square((high - low) / 2 / Math.abs(value) / QUOTED.relativeError);
      const affordable = Math.min(factor, QUOTED.blocks / reading.measurement.blocks);
      return sampled !== undefined && factor > 1 && !unseen ? { factor: affordable, metric: sampled, unseen } : [];
    });
  }

  private budgetOf(members: readonly Candidate[], needs: ReadonlyMap<Candidate, Need>): Budget {
    const last = members.flatMap(({ reading }) => reading?.measurement ?? []);
    const wanted = members
      .flatMap((candidate) => needs.get(candidate) ?? [])
      .map(({ factor, metric }) => ({ metric, growth: this.growthFor(GROWTH.margin * factor) }));
    // The middle need: the schemes that want less leave after this stage, and the rest then have the blocks to themselves.
    const { growth, metric } = wanted.sort((a, b) => a.growth - b.growth)[wanted.length >> 1];
    // Effort moves to the strata with the slowest trials, so a limit on the trials alone would let the work grow far more.
    const blockGrowth = this.isCheapestFirst ? growth : 2 * GROWTH.most;
    const lastBlocks = last.map(
      ({ blocks, probe }) => blocks * (this.strataEach ? members.length / probe.schemes.length : 1),
    );
    const lastTrials = Math.max(...last.map(({ trials }) => trials));
    const splitGrowth = this.rule === 'closeCallsFirst' ? SPLIT.growth : Infinity;
    return {
      trials: (this.strataEach ? splitGrowth : growth) * lastTrials,
      blocks: Math.min(MOST_BLOCKS, Math.ceil(blockGrowth * Math.max(...lastBlocks))),
      metric,
    };
  }

  /** A forecast of many times the work rests on a wide interval, and is mostly too high: a stage goes part of the way. */
  private growthFor(forecast: number): number {
    const step = this.isCheapestFirst ? Math.min(forecast, Math.max(GROWTH.trusted, Math.sqrt(forecast))) : forecast;
    return clamp(step, GROWTH.least, GROWTH.most);
  }
}

/** After a first look, which runs one block in each stratum. */
function strataPerScheme(candidates: readonly Candidate[]): number {
  const looks = candidates.flatMap(({ reading }) => reading?.measurement ?? []);
  const many = looks.filter(({ blocks, probe }) => blocks >= Math.max(SPLIT.leastStrata, probe.schemes.length));
  return Math.max(0, ...many.map(({ blocks, probe }) => blocks / probe.schemes.length));
}
