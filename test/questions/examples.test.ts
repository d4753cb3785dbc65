/** The example of each question, and its report. The manual's and the cluster's tests run questions through the command. */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { catalog } from '../../dist/models/catalog.js';
import { answerFigures } from '../../dist/report/answers/figures.js';
import { render } from '../../dist/report/figures/render.js';
import { headlineOf } from '../../dist/report/headline.js';
import { assumptionsOf } from '../../dist/report/lookup.js';
import { buildReport } from '../../dist/report/report.js';
import { RunFolder, usingFolder } from '../../dist/runtime/folder/run-folder.js';
import { replayRun } from '../../dist/runtime/local/replay-run.js';
import { faultline, ROOT, scratch } from '../support/cli.js';
import { finish, run } from '../support/in-process.js';

const example = (name) => parse(readFileSync(join(ROOT, 'examples/questions', `${name}.yaml`), 'utf8'));

async function drawnOf(result) {
  const figures = answerFigures(result).flat();
  for (const figure of figures) expect((await render(figure)).svg).toMatch(/^<svg/);
  return figures.map(({ name }) => name);
}

test('choose leads with its design, and its run can be compared and replayed', async () => {
  const [out, scheme] = [scratch(), 'chipkill-18 / 1 week / ppr'];
  const result = await usingFolder(new RunFolder(out, 'create'), async ({ store }) => {
    const planner = await finish(example('choose'), { store });
    store.saveRecord({ job: planner.job, paths: {} });
    return planner.result();
  });
  const files = await buildReport(result);
  expect(files.get('report.html')).toMatch(
    /<p class="lead">chipkill-18 \/ 1 week \/ ppr is the cheapest of 18 designs that keeps .*, cost 11\.<\/p>/,
  );
  expect([...files.keys()]).toContain('plots/01-designs.svg');
  expect(assumptionsOf(result).filter((sentence) => sentence.startsWith('Scheme'))).toEqual([
    expect.stringContaining(scheme),
  ]);
  expect(JSON.stringify(await replayRun(out, { scheme }, { catalog, bundles: [] }))).toContain(scheme);
  const { stdout } = await faultline(['compare', out, '--baseline', scheme, '--format', 'json']);
  expect(
    JSON.parse(stdout).points[0].comparisons.find((found) => found.scheme === 'secded-72 / 1h / none').verdict,
  ).toBe('worse');
});

test("solve gives the voltages that the model's own search gives", async () => {
  const result = await run({ ...example('solve'), metrics: ['vminAtYieldMv'] });
  expect(result.solutions).toHaveLength(8);
  result.solutions.forEach(({ scheme, value }, index) =>
    expect(value).toBeCloseTo(result.points[index >> 1].schemes[scheme].vminAtYieldMv.value, 1),
  );
  expect(headlineOf(result)).toMatch(
    /^Voltage that brings the share of dies that work to 0.999: from [\d.]+ mV for secded at size 256 KiB to /,
  );
  expect(new Set(await drawnOf(result))).toEqual(new Set(['solutions', 'yield-crossing']));
});

test('uncertain names the input that matters most', async () => {
  const campaign = example('uncertain');
  const result = await run({ ...campaign, uncertain: { ...campaign.uncertain, draws: 32 } });
  expect(headlineOf(result)).toMatch(/^With the inputs as stated, both designs keep .*, and rates matters most\.$/);
  expect(await drawnOf(result)).toEqual(['fleetUe-spread', 'fleetUe-importance']);
});
