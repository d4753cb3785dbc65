/** The examples of each question, through the real command and the report. */
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { buildReport } from '../../dist/report/report.js';
import { faultline, ROOT, scratch } from '../support/cli.js';

async function answered(name, ...flags) {
  const out = scratch();
  const file = join(ROOT, 'examples/questions', `${name}.yaml`);
  const { stdout, status, stderr } = await faultline([
    'run',
    file,
    '--out',
    out,
    '--threads',
    1,
    '--no-report',
    '--format',
    'json',
    ...flags,
  ]);
  expect(status, stderr).toBe(0);
  const result = JSON.parse(stdout);
  const files = await buildReport(result);
  const [, lead] = /<p class="lead">(.*)<\/p>/.exec(files.get('report.html'))!;
  return { out, result, lead, plots: [...files.keys()].join(' ') };
}

test('choose leads with its design, and its run can be compared and replayed', async () => {
  const { out, lead, plots } = await answered('choose');
  expect(lead).toMatch(/^chipkill-18 \/ 1 week \/ ppr is the cheapest of 18 designs that keeps .*, cost 11\.$/);
  expect(plots).toMatch(/01-designs\.svg/);
  const scheme = 'chipkill-18 / 1 week / ppr';
  expect(await faultline(['replay', out, '--scheme', scheme])).toMatchObject({
    status: 0,
    stdout: expect.stringContaining(scheme),
  });
  const { stdout } = await faultline(['compare', out, '--baseline', scheme, '--format', 'json']);
  expect(
    JSON.parse(stdout).points[0].comparisons.find((found) => found.scheme === 'secded-72 / 1h / none').verdict,
  ).toBe('worse');
});

test("solve gives the voltages that the model's own search gives", async () => {
  const { result, lead, plots } = await answered('solve', '--set', 'metrics=[vminAtYieldMv]');
  expect(result.solutions).toHaveLength(8);
  result.solutions.forEach(({ scheme, value }, index) =>
    expect(value).toBeCloseTo(result.points[index >> 1].schemes[scheme].vminAtYieldMv.value, 1),
  );
  expect(lead).toMatch(/reaches 0.999 at voltage [\d.]+ mV for secded with size 256 KiB/);
  expect(plots).toMatch(/solutions\.svg.*yield-crossing\.svg/);
});

test('uncertain names the input that matters most', async () => {
  const { lead, plots } = await answered('uncertain', '--set', 'uncertain.draws=32');
  expect(lead).toMatch(/^Both designs keep .* rates matters most/);
  expect(plots).toMatch(/fleetUe-spread\.svg.*fleetUe-importance\.svg/);
});
