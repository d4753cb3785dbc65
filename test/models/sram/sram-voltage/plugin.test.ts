import { expect, test } from 'vitest';
import { pluginKit } from '../../../../dist/runtime/plugins/kit.js';
import { runWith, sampledPart } from '../../../support/added-schemes.js';

const model = 'sram-voltage';
const params = { sets: 16, ways: 4, voltageMv: 470 };
const withScheme = (create, scheme = {}, rest: any = {}) =>
  runWith(pluginKit.sramScheme({ kind: 'mine', create }), {
    ...{ model, params, metrics: ['dieVminMv', 'yield', 'capacity'], estimator: 'plain', stop: { trials: 100 } },
    ...rest,
    schemes: [{ name: 'mine', ...scheme, disable: { kind: 'mine' } }, ...(rest.schemes ?? [])],
  });

/** Block disabling, told of pieces of any size. */
const blocks =
  (pieceBits) =>
  (_, { sets, ways }) => {
    const lost = Array.from({ length: sets }, () => new Set());
    return {
      pieceBits,
      reset: () => lost.forEach((set) => set.clear()),
      addFault: (set, way) => lost[set].add(way).size < ways,
      capacity: () => 1 - lost.reduce((total, set) => total + set.size, 0) / (sets * ways),
    };
  };

function bitFix(_, { ways }) {
  const patches = new Map();
  return {
    pieceBits: 2,
    reset: () => patches.clear(),
    addFault(set, way) {
      const entry = set * ways + way;
      return way >= 0.75 * ways || patches.set(entry, (patches.get(entry) ?? 0) + 1).get(entry) <= 10;
    },
    capacity: () => 0.75,
  };
}

test.each<any>([
  ['block disabling', blocks(512), { kind: 'block' }, {}, {}],
  ['the same cell by cell, on uneven dies', blocks(1), { kind: 'block' }, {}, { dieSigmaMv: 20 }],
  ['the same after a code, over a floor', blocks(16), { kind: 'block' }, { code: 'secded-72', minCapacity: 0.7 }, {}],
  ['bit-fix', bitFix, { kind: 'bit-fix' }, {}, { voltageMv: 440 }],
])('%s, written again as a plugin, gives the same dies', async (_, create, disable, scheme, more) => {
  const rest = { params: { ...params, ...more }, schemes: [{ name: 'builtIn', ...scheme, disable }] };
  const { mine, builtIn } = (await withScheme(create, scheme, rest)).points[0].schemes;
  expect(sampledPart(mine)).toEqual(sampledPart(builtIn));
  expect(mine.dieVminMv.exact).toBeUndefined();
});

test('its storage counts, and the result says what it lacks', async () => {
  const create = (_, host) => ({ ...blocks(512)(_, host), storageBits: 16 });
  const { points, assumptions } = await withScheme(
    create,
    {},
    { metrics: ['capacity', 'capacityPerArea', 'goodWays'] },
  );
  const { capacity, capacityPerArea } = points[0].schemes.mine;
  expect(capacity.value / capacityPerArea.value).toBeCloseTo(1 + 16 / 512, 12);
  expect(assumptions.join()).toMatch(/"mine" .* is sampled and has no goodWays/);
});

test.each<any>([
  [{ addFault: () => undefined }, {}, /addFault of the plugin's "mine" returned undefined/],
  [{ capacity: () => 64 }, {}, /capacity .* returned 64, but must return a share/],
  [{ pieceBits: 3 }, {}, /pieceBits: 3/],
  [{ reset: () => undefined }, {}, /after every reset/],
  [{ addFault: () => true }, {}, /has no Vmin/],
  [{}, { spares: 2 }, /remove spares/],
])('nonsense is refused: %#', (change, scheme, message) =>
  expect(withScheme((_, host) => ({ ...blocks(512)(_, host), ...change }), scheme)).rejects.toThrow(message),
);
