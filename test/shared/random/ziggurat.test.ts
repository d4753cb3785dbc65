import { test } from 'vitest';
import { seededRandom } from '../../../dist/shared/random/keys.js';
import { quickExponential } from '../../../dist/shared/random/ziggurat.js';
import { expectNear } from '../../support/reference.js';

test('quick draws are exponential, in the top layer, the wedges and the tail', () => {
  const random = seededRandom('ziggurat');
  const draws = Float64Array.from({ length: 1e6 }, () => quickExponential(random));
  for (const x of [0.01, 0.05, 0.3, 1, 2, 4, 7, 7.7, 9]) {
    const share = Math.exp(-x);
    const value = draws.reduce((count, draw) => count + Number(draw > x), 0) / draws.length;
    expectNear({ value, stderr: Math.sqrt((share * (1 - share)) / draws.length) }, share);
  }
});
