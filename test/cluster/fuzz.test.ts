import { expect, test } from 'vitest';
import { ActiveCampaign } from '../../dist/coordinator/cluster/active-campaign.js';
import { RunError } from '../../dist/index.js';
import { seededRandom } from '../../dist/shared/random/keys.js';
import { tallyToWire } from '../../dist/shared/wire/convert.js';
import { codecOf } from '../../dist/shared/wire/schema.js';
import { coins } from '../support/coins.js';
import { open } from '../support/in-process.js';

const CASES = 800;
const SIZE = { seconds: 1, threads: 1 };

test('a damaged tally off the wire is undecodable, refused with a reason, or counted into a result', async () => {
  const campaign = {
    model: 'coins',
    params: { strata: 2 },
    schemes: [{ name: 'a' }, { name: 'b' }],
    metrics: ['heads', 'size'],
  };
  const { job, planner, runner } = await open(campaign, { model: coins });
  const planning = planner.take(SIZE);
  const plan = await runner.run(planning);
  planner.commit(planning, plan);
  const task = planner.take(SIZE);
  const codec = codecOf('Report');
  const sound = codec.encode({ tally: tallyToWire((await runner.run(task)).tally), seconds: 1 });

  const random = seededRandom('tallies');
  const ends = new Set();
  for (let attempt = 0; attempt < CASES; attempt++) {
    const bytes = Buffer.from(sound.subarray(0, random.below(10) === 0 ? random.below(sound.length) : sound.length));
    // The counts and the first sums come first, and are where damage matters.
    for (let flips = 1 + random.below(3); flips > 0; flips--) bytes[random.below(200)] = random.below(256);
    const active = new ActiveCampaign('c', job);
    active.commit(planning, plan);
    let report;
    try {
      report = codec.decode(bytes);
      active.commit(task, active.outcomeOf(task, report));
    } catch (error) {
      if (report) expect(error).toBeInstanceOf(RunError);
      expect(active.run.progress().trials).toBe(0);
      ends.add(report ? 'refused' : 'undecodable');
      continue;
    }
    expect(active.run.result().points[0].trials).toBe(task.end - task.first);
    ends.add('counted');
  }
  expect(ends).toEqual(new Set(['undecodable', 'refused', 'counted']));
});
