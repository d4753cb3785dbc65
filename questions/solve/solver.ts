import type { Solution } from '../../shared/answers.js';
import type { QuestionPlan } from '../../shared/campaign/questions/plan.js';
import type { Solve } from '../../shared/campaign/questions/schema.js';
import { variedKey, withVaried } from '../../shared/campaign/varied-key.js';
import { finiteOrNull } from '../../shared/stats/estimate.js';
import { together, type Findings, type Question, type Reading, type Search, type Subject } from '../probe.js';
import { findCrossing } from './crossing.js';
import { Line } from './line.js';
import { findPeak } from './peak.js';
import type { Found } from './target.js';

const UNFINISHED: Found = { outcome: 'undecided', note: 'the search has not ended', isPrecise: false };

/** Solves for each scheme that the key reaches, each on its own. */
export class Solver implements Question {
  private readonly lines = new Map<string, Line>();
  private readonly found = new Map<string, Found>();
  private readonly readings = new Map<string, Reading>();
  private readonly target: number | 'best';

  constructor(
    private readonly subject: Subject,
    solve: Solve,
    private readonly plan: NonNullable<QuestionPlan['solve']>,
  ) {
    const { params, schemes } = subject.settings;
    const [[name, target]] = Object.entries(solve.where);
    const varied = variedKey(subject.settings, solve.for, []);
    this.target = target;
    schemes.forEach((scheme, index) => {
      const path = varied.paths.find(([head, position]) => head !== 'schemes' || position === index);
      if (!path) return;
      const alone = { ...varied, paths: [path[0] === 'schemes' ? path.with(1, 0) : path] };
      const metric = { ...subject.metrics[name], name };
      const line = new Line(subject, plan, metric, (value) => withVaried({ params, schemes: [scheme] }, alone, value));
      this.lines.set(scheme.name, line);
    });
  }

  *search(): Search {
    yield* together([...this.lines].map(([scheme, line]) => this.solve(scheme, line)));
  }

  findings(): Findings {
    const solutions = [...this.lines].map(([scheme, line]): Solution => {
      const { value, low, high, isPrecise, outcome, ...more } = this.found.get(scheme) ?? UNFINISHED;
      const [shown, ...ends] = [value, low, high].map((x) => (x === undefined ? null : Number(x.toPrecision(12))));
      const curve = line.observations.map(({ x, found }) => ({
        x,
        value: finiteOrNull(found.value),
        low: finiteOrNull(found.low),
        high: finiteOrNull(found.high),
      }));
      const stated = Object.fromEntries(Object.entries(more).filter(([, field]) => field !== undefined));
      const { unit } = this.plan.line;
      return {
        sweep: this.subject.sweep,
        scheme,
        value: shown,
        low: ends[0],
        high: ends[1],
        unit,
        outcome,
        ...stated,
        curve,
      };
    });
    const unsolved = [...this.lines].filter(([scheme]) => !this.readings.has(scheme));
    return {
      solutions,
      readings: this.readings,
      targetMet: [...this.lines.keys()].every((scheme) => this.found.get(scheme)?.isPrecise),
      assumptions: unsolved.flatMap(([, line]) => line.observations.at(0)?.measurement.assumptions ?? []),
    };
  }

  /** Ends with a look at the solution itself, which gives the point its estimates. */
  private *solve(scheme: string, line: Line): Search {
    const found = yield* this.target === 'best' ? findPeak(line) : findCrossing(line, this.target);
    const { value } = found;
    if (value !== undefined) {
      const nearest = line.observations.reduce((a, b) => (Math.abs(b.x - value) < Math.abs(a.x - value) ? b : a));
      const [last] = nearest.x === value ? [nearest] : yield* line.measure([value], nearest.measurement.probe.effort);
      if (last) this.readings.set(scheme, { measurement: last.measurement, scheme: 0 });
    }
    this.found.set(scheme, found);
  }
}
