/**
 * Selection by elimination. Each stage draws fresh trials for the schemes that could still change the answer, so that
 * its tests hold whatever came before, and the stages' shares of the error rate sum to 1.
 */
import { sum } from '../../shared/numerics/arrays.js';
import { square } from '../../shared/numerics/power.js';
import {
  clamp,
  effortOf,
  firstLook,
  GROUP_SIZE,
  inGroups,
  mostTrials,
  readSchemes,
  together,
  type Budget,
  type Findings,
  type Question,
  type Search,
  type Subject,
} from '../probe.js';
import { choiceOf } from './choice.js';
import type { Criteria } from './criteria.js';
import { evidenceOf, type Need } from './evidence.js';
import { Candidate, Standings } from './standings.js';

/** Half of the error rate is spent in this many stages, which take a close call to some thousand blocks. */
const HALF_SPENT_STAGES = 5;
/** A stage has this many times the trials of the one before. A forecast from fewer is too rough to leap on. */
const GROWTH = { least: 2, most: 8, margin: 1.5 };
/** The caps are those of an ordinary point, less the earlier stages. */
const MOST_BLOCKS = 2 ** 16;
const HOPELESS_BLOCKS = 2 ** 8;
/** The schemes that the answer quotes are then taken to this precision, if that is cheap. */
const QUOTED = { relativeError: 0.05, blocks: 32 };

export class Selection implements Question {
  private readonly standings: Standings;
  private isFinished = false;

  constructor(
    private readonly subject: Subject,
    criteria: Criteria,
    /** The combinations that never became schemes. */
    private readonly refused: Record<string, string>,
  ) {
    const candidates = subject.settings.schemes.map((scheme, position) => new Candidate(scheme, position));
    this.standings = new Standings(candidates, criteria);
  }

  *search(): Search {
    const { standings, subject } = this;
    const { campaign, settings } = subject;
    const isSequential = 'until' in campaign.stop;
    let needs = new Map<Candidate, Need | undefined>(standings.candidates.map((candidate) => [candidate, undefined]));
    for (let stage = 0; needs.size > 0; stage++) {
      // They come ranked, so close rivals share a group and with it their faults.
      const groups = inGroups([...needs.keys()]);
      const probes = groups.map((group) => ({
        params: settings.params,
        schemes: group.map(({ scheme }) => scheme),
        replicate: stage === 0 ? '' : `stage ${stage}`,
        effort: effortOf(campaign, this.budgetOf(group, needs)),
      }));
      const readings = (yield* together(probes.map(readSchemes))).flat();
      const share = isSequential
        ? HALF_SPENT_STAGES / ((HALF_SPENT_STAGES + stage) * (HALF_SPENT_STAGES + stage + 1))
        : 1;
      const members = groups.flat();
      const sampledTerms = (names: readonly { name: string }[], index: number): number =>
        sum(
          [...new Set(names.map(({ name }) => name))].map(
            (name) => standings.criteria.formulaOf(name, members[index].position, readings[index])?.terms.length ?? 0,
          ),
        );
      const { requirements, objectives } = standings.criteria;
      const tests = members.map((_, index) => {
        const rivals = readings[index].measurement.probe.schemes.length - 1;
        return sampledTerms([...requirements, ...objectives], index) + (sampledTerms(objectives, index) * rivals) / 2;
      });
      const level = ((1 - campaign.confidence) * share) / Math.max(1, sum(tests));
      members.forEach((candidate, index) => standings.record(candidate, readings[index], level));
      standings.eliminate();
      needs = isSequential ? this.nextNeeds() : new Map<Candidate, Need>();
    }
    this.isFinished = true;
  }

  findings(): Findings {
    const { standings, subject } = this;
    const choice = choiceOf(standings, subject, this.refused, this.isFinished);
    const measured = standings.candidates.filter(({ reading }) => reading && !reading.measurement.refusal);
    const leading = [...choice.front, ...choice.feasible, ...choice.undecided, ...choice.infeasible];
    return {
      choice,
      targetMet: this.isFinished && choice.settled,
      readings: new Map(measured.flatMap(({ scheme, reading }) => (reading ? [[scheme.name, reading]] : []))),
      featured: [...new Set(leading)].slice(0, GROUP_SIZE / 2),
    };
  }

  private nextNeeds(): Map<Candidate, Need> {
    const { standings } = this;
    const contenders = standings.contenders();
    const open = this.affordable(contenders, (candidate) => standings.needsOf(candidate, contenders));
    for (const waiting of standings.waitingAmong([...open.keys()])) open.delete(waiting);
    if (open.size > 0) return open;
    const hasObjective = standings.criteria.objectives.length > 0;
    const quoted = (hasObjective && contenders.length > 0 ? contenders : standings.ranked()).slice(0, GROUP_SIZE);
    return this.affordable(quoted, (candidate) => this.precisionNeeds(candidate));
  }

  /** For each scheme, the smallest of its needs that the caps allow. */
  private affordable(
    candidates: readonly Candidate[],
    needsOf: (candidate: Candidate) => Need[],
  ): Map<Candidate, Need> {
    const needs = new Map<Candidate, Need>();
    for (const candidate of candidates) {
      const { trials = 0, blocks = 0 } = candidate.reading?.measurement ?? {};
      if (blocks >= MOST_BLOCKS || trials >= mostTrials(this.subject.campaign.stop)) continue;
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
      const { value, low, high, sampled, unseen } = evidenceOf(formula, reading, 1 - this.subject.campaign.confidence);
      const factor = square((high - low) / 2 / Math.abs(value) / QUOTED.relativeError);
      const affordable = Math.min(factor, QUOTED.blocks / reading.measurement.blocks);
      return sampled !== undefined && factor > 1 && !unseen ? { factor: affordable, metric: sampled, unseen } : [];
    });
  }

  private budgetOf(group: readonly Candidate[], needs: ReadonlyMap<Candidate, Need | undefined>): Budget {
    const known = group.flatMap((candidate) => {
      const [need, last] = [needs.get(candidate), candidate.reading?.measurement];
      return need && last
        ? [{ ...need, last, growth: clamp(GROWTH.margin * need.factor, GROWTH.least, GROWTH.most) }]
        : [];
    });
    if (known.length === 0) return firstLook(this.subject.campaign);
    // The middle need: the schemes that want less leave after this stage, and the rest then have the blocks to themselves.
    const { growth, metric } = known.sort((a, b) => a.growth - b.growth)[known.length >> 1];
    return {
      trials: growth * Math.max(...known.map(({ last }) => last.trials)),
      blocks: Math.min(MOST_BLOCKS, Math.ceil(2 * GROWTH.most * Math.max(...known.map(({ last }) => last.blocks)))),
      metric,
    };
  }
}
