import { expect, test } from 'vitest';
import { pluginKit } from '../../../../dist/runtime/plugins/kit.js';
import { runWith, sampledPart } from '../../../support/added-schemes.js';
import { expectNear } from '../../../support/reference.js';

const params = { pages: 32, pageBytes: 256, cov: 0.3 };
const withScheme = (create, rest: any = {}) =>
  runWith(pluginKit.pcmScheme({ kind: 'mine', create }), {
    model: 'pcm-endurance',
    ...{ params, metrics: ['absorbedWrites', 'endOfLifeWear', 'faultsAtRetirement'], stop: { trials: 20 } },
    ...rest,
    schemes: [{ name: 'mine', kind: 'mine' }, ...(rest.schemes ?? [])],
  });

function pointers(_, { lines }) {
  const used = new Array(lines);
  return { storageBits: 61, reset: () => used.fill(0), addFault: (line) => ++used[line] <= 6 };
}

function sec(_, { lineBits }) {
  const hit = new Set();
  return {
    storageBits: lineBits / 8,
    usesCheckCells: true,
    reset: () => hit.clear(),
    addFault(line, bit) {
      const word = `${line} ${bit < lineBits ? bit >> 6 : (bit - lineBits) >> 3}`;
      return !hit.has(word) && Boolean(hit.add(word));
    },
  };
}

test.each([
  ['ecp', pointers],
  ['sec', sec],
])('%s, written again as a plugin, gives the same devices', async (kind, create) => {
  const { schemes, storageOverhead } = (await withScheme(create, { schemes: [{ name: 'builtIn', kind }] })).points[0];
  expect(sampledPart(schemes.mine)).toEqual(sampledPart(schemes.builtIn));
  expect(storageOverhead.mine).toBe(storageOverhead.builtIn);
  expect(schemes.mine.absorbedWrites.exact).toBeUndefined();
});

test('each page has a random stream of its own', async () => {
  let random;
  const coin = () => ({ storageBits: 0, reset: (own) => (random = own), addFault: () => random.uniform() < 0.75 });
  expectNear((await withScheme(coin)).points[0].schemes.mine.faultsAtRetirement, 4);
});

test('order statistics give way to faults, and the result says so', async () => {
  const { points, assumptions } = await withScheme(pointers, {
    params: { ...params, sampling: 'order-statistics' },
    schemes: [{ name: 'builtIn', kind: 'ecp' }],
    metrics: ['endOfLifeWear', 'medianPageWear'],
  });
  expect(points[0].schemes.mine.endOfLifeWear.value).toBe(points[0].schemes.builtIn.endOfLifeWear.value);
  expect(assumptions.join()).toMatch(/has no medianPageWear.*fault by fault instead/);
});

test.each<any>([
  [{ addFault: () => 1 }, /addFault of the plugin's "mine" returned 1/],
  [{ addFault: () => true }, /false once every cell is dead/],
  [{ storageBits: undefined }, /storageBits: undefined/],
])('nonsense is refused: %#', (change, message) =>
  expect(withScheme((_, host) => ({ ...pointers(_, host), ...change }))).rejects.toThrow(message),
);
