import { cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { CampaignRun } from '../../dist/coordinator/campaign-run.js';
import { Store } from '../../dist/coordinator/store.js';
import { formatResult } from '../../dist/report/formats.js';
import { seededRandom } from '../../dist/shared/random/keys.js';
import { ROOT, scratch } from '../support/cli.js';
import { ask, designs as model } from '../support/designs.js';
import { open } from '../support/in-process.js';

const schemes = [0.105, 0.095, 0.3].map((chance, cost) => ({ name: `s${cost}`, chance, cost }));
const QUESTIONS = {
  choose: {
    schemes,
    choose: { require: { failure: { atMost: 0.1 } }, minimize: 'cost' },
    sweep: { 'schemes.s2.chance': [0.3, 0.01] },
  },
  solve: {
    schemes: [{ name: 'a' }, { name: 'b' }],
    solve: { for: 'load', between: [1, 5], where: { failure: 0.1 } },
    sweep: { 'schemes.b.factor': [1, 2] },
  },
  uncertain: { uncertain: { load: { uniform: [1, 2] }, draws: 32 }, params: { blockTrials: 500 } },
};

test.each(Object.entries(QUESTIONS))(
  '%s: shards that are late, lost, repeated or cut off by a crash change no byte',
  async (name, question) => {
    const file = new Store(':memory:');
    onTestFinished(() => file.close());
    const [random, store, campaign] = [seededRandom(name), file.run(name), { model: model.id, ...question }];
    let { planner, runner } = await open(campaign, { model, store });
    const underWay = [];
    let crashes = 0;
    const crash = async () => {
      crashes++;
      for (const format of ['table', 'csv'])
        expect(await formatResult(planner.result(), format)).not.toMatch(/NaN|undefined/);
      ({ planner, runner } = await open(campaign, { model, store }));
    };
    await crash();
    for (let step = 1; !planner.finished; step++) {
      if (step === 5 * 3 ** crashes) await crash();
      const roll = random.uniform();
      const task = roll < 0.5 && planner.take({ seconds: random.uniform() / 1000, threads: 1 + random.below(4) });
      if (task) underWay.push(task);
      else if (roll > 0.96) planner.save();
      else if (underWay.length > 0) {
        const index = random.below(underWay.length);
        const [picked] = roll > 0.9 ? [underWay[index]] : underWay.splice(index, 1);
        if (roll > 0.85 && roll < 0.93) planner.giveBack(picked);
        else planner.commit(picked, await runner.run(picked));
      }
    }
    planner.save();
    const fresh = JSON.stringify(await ask(question));
    expect(crashes).toBeGreaterThan(1);
    expect(JSON.stringify(planner.result())).toBe(fresh);
    expect(JSON.stringify((await open(campaign, { model, store })).planner.result())).toBe(fresh);
  },
);

// A question is reopened by repeating its search, so a change that breaks these needs a new rule beside the old one.
test.each([
  'choose, all at once',
  'choose',
  'choose close calls',
  'choose a front',
  'solve',
  'solve for a peak',
  'uncertain',
])('a stored run of %s opens whole, with the values that it had', (name) => {
  const folder = scratch();
  cpSync(join(ROOT, 'test/fixtures/questions'), folder, { recursive: true });
  const file = new Store(join(folder, 'runs.sqlite'));
  onTestFinished(() => file.close());
  const store = file.run(name);
  const result = new CampaignRun(store.loadRecord().job, store).result();
  expect(result.status).toBe('complete');
  expect(result).toMatchObject(JSON.parse(readFileSync(join(folder, 'answers.json'), 'utf8'))[name]);
});
