/** What every model owes the engine, checked on its examples. What the models compute is tested elsewhere. */
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { parsePlan } from '../dist/coordinator/cluster/plan-check.js';
import { loadCampaign } from '../dist/index.js';
import { catalog } from '../dist/models/catalog.js';
import { formatResult } from '../dist/report/formats.js';
import { writeReport } from '../dist/runtime/folder/write-report.js';
import { replayTrial } from '../dist/worker/replay.js';
import { launchBrowser } from './support/browser.js';
import { ROOT, scratch } from './support/cli.js';
import { open } from './support/in-process.js';
import { layoutFaults } from './support/layout.js';

const EXAMPLES = join(ROOT, 'examples');
const files = readdirSync(EXAMPLES).filter((file) => file.endsWith('.yaml'));
const MOST_TRIALS = 200;

let browser, page;
beforeAll(async () => {
  browser = await launchBrowser();
  page = await browser.newPage({ offline: true });
});
afterAll(() => browser?.close());

test.each(catalog.ids)('%s has an example for init that needs no other file', async (id) => {
  const campaign = await loadCampaign(join(EXAMPLES, `${id}.yaml`));
  expect(campaign.model).toBe(id);
  expect((await open(campaign)).job.inputs).toEqual([]);
});

test.each(files)('%s keeps the contract', async (file) => {
  const campaign = await loadCampaign(join(EXAMPLES, file));
  const whole = await open(campaign);
  expect((await open(whole.job.campaign, { folder: join(EXAMPLES, 'data') })).job).toEqual(whole.job);

  // A few trials of each stratum.
  const { spec } = whole.job.points[0];
  const untouched = await whole.runner.prepare(spec);
  const strata = untouched.layout?.plan.strata ?? [];
  const each = Math.min(MOST_TRIALS, ...strata.map(({ blockTrials }) => blockTrials));
  const { planner, runner } = await open({
    ...campaign,
    stop: { trials: Math.max(1, strata.length * each) },
  });
  let last;
  while (!planner.finished) {
    const task = planner.take({ seconds: 1, threads: 1 });
    const outcome = await runner.run(task);
    planner.commit(task, outcome);
    if (task.point.key === spec.key) last = { task, outcome };
  }
  await expectPrintable(planner.result());
  await expectLegibleReport(planner.result());
  const [{ plan }] = planner.points;
  expect(JSON.stringify(parsePlan(JSON.stringify(plan), spec))).toBe(JSON.stringify(plan));
  if (last.task.kind !== 'trials') return;

  // Threads agree only if a block owes nothing to the closed forms, or to the blocks, that came before it.
  const { stratum, first, end } = last.task;
  expect((await untouched.runTrials(stratum, first, end)).layers).toEqual(last.outcome.tally.layers);
  const [failing] = last.outcome.tally.failures.flat();
  if (failing === undefined) return;
  const { outcomes } = await replayTrial(untouched, stratum, failing);
  expect(outcomes.some((values) => untouched.layout.plan.failure in values)).toBe(true);
});

async function expectPrintable(result) {
  const measured = Object.values<any>(result.points[0].schemes).flatMap(Object.entries<any>);
  expect(new Set(measured.map(([metric]) => metric))).toEqual(new Set(result.campaign.metrics));
  for (const [metric, { value, low, high, unit, method }] of measured) {
    expect(unit && method).toBeTruthy();
    const ordered = [low, value, high].filter((number) => number !== null);
    expect(ordered, metric).toEqual(ordered.toSorted((a, b) => a - b));
  }
  for (const format of ['table', 'csv', 'latex', 'markdown'])
    expect(await formatResult(result, format)).not.toMatch(/NaN|\[object/);
}

async function expectLegibleReport(result) {
  await page.goto(pathToFileURL(await writeReport(result, scratch())).href);
  await page.evaluate(() => document.fonts.ready);
  for (const width of [1100, 390]) {
    await page.setViewportSize({ width, height: 900 });
    expect(await page.evaluate(layoutFaults), `at ${width} pixels`).toEqual([]);
  }
}
