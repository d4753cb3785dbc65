/**
 * Selection by elimination. Each stage draws fresh trials for the schemes that could still change the answer, so that
 * its tests hold whatever came before, and the stages' shares of the error rate sum to 1.
 */
import type { QuestionPlan } from '../../shared/campaign/questions/plan.js';
import { sum } from '../../shared/numerics/arrays.js';
import { GROUP_SIZE, readSchemes, together } from '../probe.js';
import type { Findings, Question, Reading, Search, Subject } from '../probe.js';
import { choiceOf } from './choice.js';
import type { Criteria } from './criteria.js';
import { Schedule } from './schedule.js';
import { Candidate, Standings } from './standings.js';

/** Half of the error rate is spent in this many stages, which take a close call to some thousand blocks. */
const HALF_SPENT_STAGES = 5;

export class Selection implements Question {
  private readonly standings: Standings;
  private readonly schedule: Schedule;
  private isFinished = false;

  constructor(
    private readonly subject: Subject,
    criteria: Criteria,
    private readonly plan: NonNullable<QuestionPlan['choose']>,
  ) {
    const candidates = subject.settings.schemes.map((scheme, position) => new Candidate(scheme, position));
    this.standings = new Standings(candidates, criteria);
    this.schedule = new Schedule(this.standings, subject.campaign, plan.schedule);
  }

  *search(): Search {
    const { standings, schedule } = this;
    const { campaign, settings } = this.subject;
    for (let stage = 0, groups = schedule.firstStage(); groups.length > 0; stage++, groups = schedule.nextStage()) {
      const probes = groups.map(({ members, effort }) => ({
        params: settings.params,
        schemes: members.map(({ scheme }) => scheme),
        replicate: stage === 0 ? '' : `stage ${stage}`,
        effort,
      }));
      const readings = (yield* together(probes.map(readSchemes))).flat();
      const share =
        'until' in campaign.stop
          ? HALF_SPENT_STAGES / ((HALF_SPENT_STAGES + stage) * (HALF_SPENT_STAGES + stage + 1))
          : 1;
      const members = groups.flatMap((group) => group.members);
      const tests = sum(members.map((candidate, index) => this.testsOf(candidate, readings[index])));
      const level = ((1 - campaign.confidence) * share) / Math.max(1, tests);
      members.forEach((candidate, index) => standings.record(candidate, readings[index], level));
      standings.eliminate();
    }
    this.isFinished = true;
  }

  findings(): Findings {
    const { standings, subject } = this;
    const choice = choiceOf(standings, subject, this.plan.refused, this.isFinished);
    const measured = standings.candidates.filter(({ reading }) => reading && !reading.measurement.refusal);
    const leading = [...choice.front, ...choice.feasible, ...choice.undecided, ...choice.infeasible];
    return {
      choice,
      targetMet: this.isFinished && choice.settled,
      readings: new Map(measured.flatMap(({ scheme, reading }) => (reading ? [[scheme.name, reading]] : []))),
      featured: [...new Set(leading)].slice(0, GROUP_SIZE / 2),
    };
  }

  /** The intervals that a reading is judged by: one for each metric, and its half of those against each rival in its group. */
  private testsOf({ position }: Candidate, reading: Reading): number {
    const { criteria } = this.standings;
    const termsOf = (goals: readonly { name: string }[]): number =>
      sum(
        [...new Set(goals.map(({ name }) => name))].map(
          (name) => criteria.formulaOf(name, position, reading)?.terms.length ?? 0,
        ),
      );
    const rivals = reading.measurement.probe.schemes.length - 1;
    return termsOf([...criteria.requirements, ...criteria.objectives]) + (termsOf(criteria.objectives) * rivals) / 2;
  }
}
