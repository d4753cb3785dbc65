import { createHash } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { pow } from '../../../dist/shared/numerics/power.js';
import { seededRandom } from '../../../dist/shared/random/keys.js';
import { FINGERPRINTED, mathFingerprint } from '../../../dist/worker/math-fingerprint.js';
import { ROOT } from '../../support/cli.js';

const expectWithinUlp = (found, expected) =>
  expect(Math.abs(found - expected), `${found} should be ${expected}`).toBeLessThanOrEqual(
    2 ** -52 * Math.abs(expected),
  );

test('whole powers are exact where a double holds them, and else within a unit in the last place', () => {
  for (let base = -39; base <= 40; base += 3) {
    for (let exponent = 1; exponent <= 150; exponent++) {
      const expected = Number(BigInt(base) ** BigInt(exponent));
      if (Number.isSafeInteger(expected)) expect(pow(base, exponent) + 0).toBe(expected);
      else expectWithinUlp(pow(base, exponent), expected);
    }
  }
});

test('fractional powers, and long ones of a base near 1, match exact arithmetic', () => {
  for (let root = 2; root < 90; root++) expectWithinUlp(pow(Number(BigInt(root) ** 8n), 0.375), root * root * root);
  const [scale, exponent] = [2n ** 30n, 5000n];
  const expected = Number((((scale - 1n) ** exponent) << 80n) / scale ** exponent) / 2 ** 80;
  expectWithinUlp(pow(1 - 2 ** -30, 5000), expected);
  // (1 + 1/n)^n is e (1 - 1/(2n)), to within 1/n^2.
  expectWithinUlp(pow(1 + 2 ** -40, 2 ** 40), Math.E * (1 - 2 ** -41));
});

test.each([
  [2, -1074, Number.MIN_VALUE],
  [2, 1024, Infinity],
  [0.5, 1e10, 0],
  [-8, 1 / 3, NaN],
  [-2, -3, -0.125],
  [0, 0, 1],
  [0, -1, Infinity],
  [NaN, 0, 1],
  [1, Infinity, NaN],
  [2 ** -1072, 0.25, 2 ** -268],
])('pow(%d, %d) is %d', (x, y, expected) => expect(pow(x, y)).toBe(expected));

test('it rounds as ** does on Node.js 20', () => {
  const digestOf = (power) => {
    const random = seededRandom('powers');
    const values = Float64Array.from({ length: 100_000 }, (_, index) =>
      index % 2 === 0
        ? power(100 * random.uniform(), 200 * random.uniform() - 100)
        : power(1 - random.uniform() / 1e4, random.below(1e6)),
    );
    return createHash('sha256').update(values).digest('hex').slice(0, 16);
  };
  // Recorded from ** itself, on Node.js 20.20 for x86-64.
  const ON_NODE_20 = '2875f57e0ce9f277';
  expect(digestOf(pow)).toBe(ON_NODE_20);
  if (process.version.startsWith('v20.') && process.arch === 'x64') expect(digestOf((x, y) => x ** y)).toBe(ON_NODE_20);
});

test('results use no Math function that an engine may round its own way and the canary leaves out', () => {
  const fixed = 'abs ceil clz32 floor fround imul max min round sign sqrt trunc'.split(' ');
  const used = ['shared', 'models', 'worker'].flatMap((folder) =>
    readdirSync(join(ROOT, folder), { recursive: true, encoding: 'utf8' })
      .filter((file) => file.endsWith('.ts') && !file.startsWith('wire'))
      .flatMap((file) => [...readFileSync(join(ROOT, folder, file), 'utf8').matchAll(/\bMath\.([a-z]\w*)/g)])
      .map(([, name]) => name),
  );
  expect(used).toContain('exp');
  expect(used.filter((name) => !fixed.includes(name) && !FINGERPRINTED.includes(name))).toEqual([]);
});

test.each(process.arch === 'x64' ? FINGERPRINTED : ['exp'])(
  'an engine that rounds %s otherwise has another fingerprint',
  (name) => {
    const other = Object.create(Math, { [name]: { value: (...given) => Math[name](...given) * (1 + 2 ** -52) } });
    expect(mathFingerprint(other)).not.toEqual(mathFingerprint());
  },
);
