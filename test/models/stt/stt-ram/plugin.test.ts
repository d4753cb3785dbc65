import { expect, test } from 'vitest';
import { pluginKit } from '../../../../dist/runtime/plugins/kit.js';
import { seededRandom } from '../../../../dist/shared/random/keys.js';
import { runWith, sampledPart } from '../../../support/added-schemes.js';
import { expectAgreement, expectNear } from '../../../support/reference.js';
import { meanOf, ratioOf } from '../../../support/sample.js';
import { Twin } from './twin.js';

const model = 'stt-ram';
const code = { kind: 'bch', dataBits: 7, t: 2, extended: false };
const params = {
  cell: { thermalStability: 27, criticalCurrentUa: 75, lowOhms: 1500, highOhms: 3000 },
  readCurrent: 0.74,
  writeCurrent: 2,
  writePulseNanoseconds: 3.2,
  senseError: 1e-2,
  retention: true,
  workload: [{ words: 4, readsPerWrite: 12, readsPerSecond: 4 }],
};
const metrics = ['intervalFailure', 'restoresPerRead', 'correctedPerRead'];
const mine = { name: 'mine', code, restore: { kind: 'mine' } };
const withPolicy = (policy, rest = {}) =>
  runWith(pluginKit.sttRestore({ kind: 'mine', create: () => policy }), {
    ...{ model, params, schemes: [mine], metrics, stop: { trials: 4000 } },
    ...rest,
  });

test.each<any>([
  [{ kind: 'on-error', threshold: 2 }, { readsUntilRestore: (bits) => (bits >= 2 ? 0 : Infinity) }],
  [
    { kind: 'every', reads: 5 },
    { everyReads: 5, readsUntilRestore: () => Infinity },
  ],
])('%j, written again as a plugin, gives the same trials', async (restore, policy) => {
  const schemes = [{ name: 'builtIn', code, restore }, mine];
  const plain = (await withPolicy(policy, { schemes, estimator: 'plain' })).points[0].schemes;
  expect(sampledPart(plain.mine)).toEqual(sampledPart(plain.builtIn));
  const auto = (await withPolicy(policy, { schemes })).points[0].schemes;
  expect(auto.mine.intervalFailure.method).toBe('conditioned');
  expect(sampledPart(auto.mine)[0]).toEqual(sampledPart(auto.builtIn)[0]);
  expectNear(auto.mine.restoresPerRead, auto.builtIn.restoresPerRead.value);
});

test('a policy that waits, remembers and has routine restores agrees with a read-by-read twin', async () => {
  const policy = () => {
    let asked = 0;
    return {
      everyReads: 7,
      reset: () => void (asked = 0),
      readsUntilRestore: (bits, read) => (++asked > 3 ? 0 : [3, read % 3, 1][bits]),
    };
  };
  const twin = new Twin(seededRandom('waits'), params, { code, restore: { policy: policy() } });
  const trials = Array.from({ length: 8000 }, () => twin.interval(twin.word(1), params.workload[0]));
  const column = (key) => trials.map((trial) => trial[key]);
  const found = (await withPolicy(policy(), { stop: { trials: 30_000 } })).points[0].schemes.mine;
  expectAgreement(found.intervalFailure, meanOf(column('failedAt').map((time) => Number(time < Infinity))));
  expectAgreement(found.restoresPerRead, ratioOf(column('restores'), column('reads')));
  expectAgreement(found.correctedPerRead, ratioOf(column('corrected'), column('reads')));
});

test('what only the chain can give is left out, and the result says so', async () => {
  const result = await withPolicy({ readsUntilRestore: () => 0 }, { metrics: ['intervalFailure', 'mttfHours'] });
  expect(Object.keys(result.points[0].schemes.mine)).toEqual(['intervalFailure']);
  expect(result.assumptions.join()).toMatch(/"mine" .* is sampled and has no mttfHours/);
});

test.each<any>([
  [{ readsUntilRestore: () => true }, {}, /readsUntilRestore of the plugin's "mine" returned true/],
  [{ readsUntilRestore: () => -1 }, {}, /returned -1/],
  [{ everyReads: 0.5, readsUntilRestore: () => 0 }, {}, /everyReads: 0.5/],
  [{}, {}, /the function readsUntilRestore/],
  [{ readsUntilRestore: () => 0 }, { schemes: [{ ...mine, code: 'none', readTarget: 1e-6 }] }, /name one with code/],
])('nonsense is refused: %#', (policy, rest, message) => expect(withPolicy(policy, rest)).rejects.toThrow(message));
