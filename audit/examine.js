// Draws one valid campaign and runs it in several ways that must agree.
import { isDeepStrictEqual } from 'node:util';
import { seededRandom } from '../dist/shared/random/keys.js';
import { ONE_DRAW_NOTE } from '../dist/shared/stats/closed-form.js';
import { areApart, cellsOf, flawsOf, promisedBy } from './cells.js';
import { undercovered } from './coverage.js';
import { Draws } from './draw.js';
import { Runs, unlessRefused } from './runs.js';

const MOST_DRAWS = 200;
/** One campaign in so many is swept, and one in so many is set against a long run even if nothing looks wrong. */
const [SWEPT, LONG_RUN] = [4, 16];
const LONG_RUN_FACTOR = 20;
const SOLVED = ['exact', 'approximate', 'bound', 'one-draw'];

/**
 * The campaign is a function of the model and `seed`. `onRun` is told of each campaign before it runs, so that a watcher
 * knows which one hangs. Gives the findings, and the counts of what was compared.
 */
export async function examine(model, seed, onRun = () => {}) {
  const runs = new Runs(model);
  const report = { findings: [], valid: 0, refused: 0, estimators: 0, closedForms: 0, sweeps: 0, coverage: 0 };
  const run = runs.run.bind(runs);
  runs.run = (campaign) => {
    onRun((report.campaign = campaign));
    return run(campaign);
  };
  const find = (kind, details) =>
    report.findings.push(...details.map((detail) => ({ kind, detail, campaign: report.drawn ?? report.campaign })));
  try {
    const draws = new Draws(model, seededRandom(`${model.id}/${seed}`));
    for (let auto; !auto && report.refused < MOST_DRAWS; report.refused += Number(!auto)) {
      const campaign = (report.campaign = { model: model.id, seed, ...draws.settings(), metrics: draws.metrics() });
      const trials = await unlessRefused(runs.trialsFor(campaign));
      Object.assign(campaign, { estimator: 'auto', stop: { trials } });
      auto = trials && (await unlessRefused(runs.run(campaign)));
      if (!auto) continue;
      Object.assign(report, { valid: 1, drawn: campaign });
      await compareEstimators(runs, campaign, auto, draws.random.below(LONG_RUN) === 0, report, find);
      if (draws.random.below(SWEPT) === 0) await compareSweep(runs, campaign, auto, draws, report, find);
    }
  } catch (error) {
    report.findings.push({ kind: 'crash', detail: String(error.stack), campaign: report.campaign });
  }
  const { campaign, drawn, ...counts } = report;
  return counts;
}

/** A disagreement in one run only names a suspect. Fresh seeds then decide, so chance alone is seldom reported. */
async function compareEstimators(runs, campaign, auto, wantsLongRun, report, find) {
  const under = (estimator, more) => ({ ...campaign, estimator, ...more });
  const results = { auto, plain: await unlessRefused(runs.run(under('plain'))) };
  const cells = cellsOf(auto);
  if ([...cells.values()].every(({ isMetric, exact }) => !isMetric || exact !== undefined))
    results.exact = await unlessRefused(runs.run(under('exact')));
  const ran = Object.entries(results).filter(([, result]) => result);
  const solved = results.exact ? cellsOf(results.exact) : new Map();
  const plain = results.plain ? cellsOf(results.plain) : new Map();
  find('impossible', [...new Set(ran.flatMap(([, result]) => flawsOf(result)))].slice(0, 3));

  for (const [name, { value, isMetric }] of solved) {
    if (isMetric && value !== cells.get(name).exact) find('estimators', [`the exact ${name} depends on the estimator`]);
  }
  const shared = [...cells].filter(([name, { isMetric }]) => isMetric && plain.has(name));
  report.estimators += shared.length;
  const isSampled = (result) => result?.points[0].trials > 0;
  const disagree = shared.some(([name, cell]) => areApart(cell, plain.get(name)));
  const long = under(isSampled(results.plain) ? 'plain' : 'auto', {
    seed: `${campaign.seed}/long`,
    stop: { trials: LONG_RUN_FACTOR * campaign.stop.trials },
    confidence: 0.999,
  });
  const longRun = (disagree || wantsLongRun) && isSampled(auto) && (await unlessRefused(runs.run(long)));

  const longCells = longRun ? cellsOf(longRun) : new Map();

  for (const [estimator, result] of ran) {
    if (!isSampled(result) || (estimator === 'plain' && isDeepStrictEqual(result.points, auto.points))) continue;
    const truths = new Map();
    for (const [name, cell] of cellsOf(result)) {
      if (longCells.has(name) && !SOLVED.includes(cell.method) && !isOneDraw(result, cell))
        truths.set(name, () => longCells.get(name));
      const promised = promisedBy(cell);
      report.closedForms += Number(promised !== undefined);
      if (promised && areApart(cell, promised)) truths.set(name, promisedBy);
    }
    report.coverage += truths.size;
    find('coverage', (await undercovered(runs, under(estimator), truths)).slice(0, 3));
  }
}

/** Such a value says that it holds for one drawn workload, and another seed draws another. */
function isOneDraw(result, { isMetric, note = '' }) {
  if (isMetric) return note.includes(ONE_DRAW_NOTE);
  return result.assumptions.some((sentence) => sentence.startsWith('The seed draws one'));
}

/** The campaign is the second point of a sweep over one of its settings, and must come out as it did alone. */
async function compareSweep(runs, campaign, alone, draws, report, find) {
  const [{ name, ...first }] = campaign.schemes;
  const owners = [
    ['params', campaign.params, draws.paramsSchema],
    [`schemes.${name}`, first, draws.schemeSchema],
  ];
  for (let tries = 0; tries < 10; tries++) {
    const [prefix, settings, schema] = draws.pick(owners);
    const other = draws.change(schema, settings);
    const key = Object.keys(settings).find((key) => key in other && !isDeepStrictEqual(settings[key], other[key]));
    const swept =
      key &&
      (await unlessRefused(runs.run({ ...campaign, sweep: { [`${prefix}.${key}`]: [other[key], settings[key]] } })));
    if (!swept) continue;
    report.sweeps++;
    const where = `sweeping ${prefix}.${key} from ${JSON.stringify(other[key])}`;
    if (!isDeepStrictEqual({ ...swept.points[1], sweep: {} }, alone.points[0]))
      find('sweep', [`${where} changes the point`]);
    else if (!isDeepStrictEqual((await runs.run(JSON.parse(JSON.stringify(swept.campaign)))).points, swept.points))
      find('sweep', [`after ${where}, the result's campaign gives another result`]);
    return;
  }
}
