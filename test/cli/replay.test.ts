import { expect, test } from 'vitest';
import { runCampaign } from '../../dist/index.js';
import { loadPlugins } from '../../dist/runtime/plugins/load.js';
import { replayRun } from '../../dist/runtime/local/replay-run.js';
import { faultline, scratch } from '../support/cli.js';

const campaign = {
  model: 'dram-field',
  schemes: [
    { name: 'secded', code: 'secded-72' },
    { name: 'chipkill', scrub: 'never' },
  ],
  sweep: { scale: [1, 10] },
  stop: { trials: 30_000 },
};

async function stored(changes = {}) {
  const out = scratch();
  return { out, result: await runCampaign({ ...campaign, ...changes }, { out, threads: 1 }) };
}

test.each([{}, { estimator: 'plain' }, { metrics: ['mttfHours'] }])(
  'every kept trial fails again: %j',
  async (changes) => {
    const { out, result } = await stored(changes);
    for (const [index, point] of result.points.entries()) {
      for (const [scheme, { name }] of campaign.schemes.entries()) {
        expect(point.failingTrials[name]).toHaveLength(3);
        for (const trial of point.failingTrials[name]) {
          const { events, outcomes } = await replayRun(out, { trial, point: index + 1 }, await loadPlugins());
          expect(outcomes[scheme].anyUe).toBe(1);
          expect(events.some(({ verdicts }) => verdicts[scheme].startsWith('uncorrectable'))).toBe(true);
        }
      }
    }
  },
);

test("the command tells a scheme's first failure, and refuses a trial that was not run", async () => {
  const { out } = await stored();
  const { status, stdout } = await faultline(['replay', out, '--scheme', 'chipkill', '--point', 2]);
  expect(status).toBe(0);
  expect(stdout).toMatch(/^Trial \d+:\d+ of point 2 \(scale = 10\)/);
  expect(stdout).toMatch(/ h: \w+ \w+ fault: DIMM \d.*\n {4}secded .*\n {4}chipkill {2}uncorrectable/);
  const refused = await faultline(['replay', out, '--trial', '0:99999999', '--point', 1]);
  expect(refused).toMatchObject({ status: 2, stderr: expect.stringMatching(/no such trial was run/) });
});
