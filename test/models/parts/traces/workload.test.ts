import { expect, test } from 'vitest';
import { PortableRandom } from '../../../../dist/models/parts/traces/generators/hotcold.js';
import { keptInMemory } from '../../../../dist/models/parts/traces/kept.js';
import { sentencesOf } from '../../../../dist/shared/notes.js';
import { accessesOf, readTrace, workloadOf } from '../../../support/workload.js';

const generate = async (settings, options?) => accessesOf(await workloadOf(settings, options));

function expectShare(accesses, test, share) {
  const error = Math.sqrt((share * (1 - share)) / accesses.length);
  expect(Math.abs(accesses.filter(test).length / accesses.length - share)).toBeLessThanOrEqual(4 * error);
}

test("the portable generator gives minstd_rand's 10,000th value", () => {
  const random = new PortableRandom(1);
  expect(Array.from({ length: 10_000 }, () => random.draw()).at(-1)).toBe(399268537);
});

test('hotcold is labelled synthetic and gives its known first lines', async () => {
  const settings = { kind: 'hotcold', accesses: 3, hotLines: 24, coldLines: 4096, hotShare: 0.7, writeShare: 0.5 };
  const { brief, workload, summary } = await generate(settings);
  expect(brief).toBe('R18 R1 R17');
  expect(workload.assumptions[0]).toContain('synthetic');
  expect(summary).toMatchObject({ cycles: 30, seconds: 1e-8, instructions: null });
});

test('stream and repeat', async () => {
  expect((await generate({ kind: 'stream', lines: 5, stride: 2, writeShare: 0, accesses: 6 })).brief).toBe(
    'R0 R2 R4 R1 R3 R0',
  );
  expect((await generate({ kind: 'repeat', line: 2 ** 32, accesses: 2 }, { lineBytes: 256 })).brief).toBe(
    'W4294967296 W4294967296',
  );
});

test.each([0, 0.6, 1, 2.5])('zipf with exponent %d follows its law', async (exponent) => {
  const { accesses } = await generate({ kind: 'zipf', lines: 6, exponent, accesses: 30_000 });
  const weights = [1, 2, 3, 4, 5, 6].map((rank) => rank ** -exponent);
  const total = weights.reduce((a, b) => a + b);
  weights.forEach((weight, index) => expectShare(accesses, ({ line }) => line === index, weight / total));
});

test('uniform follows the seed and its shares', async () => {
  const settings = { kind: 'uniform', lines: 10, writeShare: 0.2, accesses: 10_000 };
  const { accesses, brief } = await generate(settings);
  expectShare(accesses, ({ line }) => line === 9, 0.1);
  expectShare(accesses, ({ op }) => op === 'W', 0.2);
  expect((await generate(settings)).brief).toBe(brief);
  expect((await generate(settings, { seed: 2 })).brief).not.toBe(brief);
});

test('multicore mixes its regions, and streams through new lines', async () => {
  const settings = { kind: 'multicore', cores: 2, hotLines: 4, warmLines: 8, sharedLines: 3, accesses: 20_000 };
  const { accesses } = await generate(settings, { sets: 64 });
  const own = accesses.filter(({ core }) => core === 1).map(({ line }) => line - 2 ** 33 - 32);
  expectShare(own, (line) => line >= 0 && line < 4, 0.7);
  expectShare(own, (line) => line >= 4 && line < 12, 0.2);
  expectShare(accesses, ({ line }) => line < 3, 0.05);
  expect(own.filter((line) => line >= 12).slice(0, 3)).toEqual([12, 13, 14]);
});

test.each([
  [{ kind: 'hotcold', cores: 2, hotShare: [0.5] }, '1 shares for 2 cores'],
  [{ kind: 'hotcold', writeShare: 0.0005 }, 'thousandths'],
  [{ kind: 'runs', writeShare: 0.125 }, 'hundredths'],
  [{ kind: 'multicore', hotShare: 0.9 }, 'more than 1'],
  [{ kind: 'uniform', accesses: 5, warmup: 5 }, 'takes every access'],
  [{ kind: 'uniform', filter: [{ sets: 2 ** 22, ways: 16 }] }, 'lower sets or ways'],
])('refuses %j', async (settings, message) => {
  await expect(workloadOf(settings)).rejects.toThrow(message);
});

test.each([0, 1, 4096, 5000, 7000])('a warm-up of %d records is marked and not counted', async (warmup) => {
  const { accesses, summary } = await generate({ kind: 'repeat', accesses: 5000, passes: 2, warmup });
  expect(accesses.findIndex((access) => !access.warmup)).toBe(warmup);
  expect(accesses.every(({ time }, index) => time === 10 * index)).toBe(true);
  const left = 10_000 - warmup;
  expect(summary).toMatchObject({ records: left, accesses: left, writes: left, reads: 0, cycles: 10 * left });
});

test('time follows instructions, stamps or a stated rate, over several passes', async () => {
  const counted = await readTrace('9 640\n4 640\n', { cpi: 2, passes: 2, warmup: 1, clockGHz: 1 });
  expect(counted.accesses.map(({ time }) => time)).toEqual([20, 30, 50, 60]);
  expect(counted.summary).toMatchObject({ instructions: 20, cycles: 40, seconds: 4e-8 });
  const stamps = '0x0 READ 100\n0x0 READ 104\n0x0 READ 120\n';
  const stamped = await readTrace(stamps, { passes: 2 });
  expect(stamped.accesses.map(({ time }) => time)).toEqual([100, 104, 120, 130, 134, 150]);
  expect(stamped.summary).toMatchObject({ cycles: 60, warnings: [] });
  expect((await readTrace(stamps, { cyclesPerAccess: 7 })).summary.cycles).toBe(21);
  await expect(readTrace(stamps, { warmup: 3 })).rejects.toThrow('takes all 3 records');
});

test('times that stand still or go back are reported', async () => {
  const { summary } = await readTrace('0x0 READ 5\n0x0 READ 4\n');
  expect(summary.cycles).toBe(20);
  expect(sentencesOf(summary.warnings).join()).toMatch(/never advances.*1 records go back/);
});

test("cores' files merge by time, in their own address spaces unless told otherwise", async () => {
  const files = { a: '1 W 0x40\n'.repeat(5000), b: '2 W 0x40\n'.repeat(5000), c: 'LD 0\n' };
  const { accesses, summary } = await generate({ kind: 'trace', file: ['a', 'b'] }, { files });
  const expected = [2, 3].flatMap((step, core) => Array.from({ length: 5000 }, (_, at) => [step * (at + 1), core]));
  expect(accesses.map(({ time, core }) => [time, core]).join()).toBe(expected.sort(([a], [b]) => a - b).join());
  expect(summary).toMatchObject({ instructions: 25_000, cycles: 15_000 });
  const lines = new Set(accesses.map(({ line }) => line));
  expect([...lines].map((line) => line % 2 ** 26)).toEqual([1, 1]);
  const shared = await generate({ kind: 'trace', file: ['a', 'b'], addressSpaces: 'shared', limit: 2 }, { files });
  expect(shared.brief).toBe('W1 W1');
  await expect(workloadOf({ kind: 'trace', file: ['a', 'c'] }, { files })).rejects.toThrow('differ in format');
});

test("accesses are split into the model's lines, after the filter too", async () => {
  const { accesses } = await readTrace('w 1e 14\n', {}, { lineBytes: 16 });
  expect(accesses.map(({ line, offset, size }) => [line, offset, size])).toEqual([
    [1, 14, 2],
    [2, 0, 16],
    [3, 0, 2],
  ]);
  expect((await readTrace('w 44 1\n', {}, { lineBytes: 32, drives: 'memory' })).brief).toBe('R2 R3');
});

test('warns when a trace is from the wrong level', async () => {
  const notes = async (text, settings, drives) =>
    sentencesOf((await readTrace(text, settings, { drives })).workload.assumptions).join();
  expect(await notes('LD 0\n', {}, 'cache')).toContain('below the last cache');
  expect(await notes('LD 0\n', {}, 'memory')).not.toContain('Warning');
  expect(await notes('LD 0\n', { level: 'cpu' }, 'memory')).toContain('1 MiB 16-way (shared)');
  expect(await notes('r 0 4\n', { filter: 'none' }, 'memory')).toContain('overstated');
});

test('a kept workload is read once and replays the same', async () => {
  const workload = await workloadOf({ kind: 'uniform', accesses: 5000, warmup: 10 });
  let reads = 0;
  const kept = keptInMemory({ ...workload, replay: (consume) => (reads++, workload.replay(consume)) });
  const [first, second] = [await accessesOf(kept), await accessesOf(kept)];
  expect(JSON.stringify(second)).toBe(JSON.stringify(first));
  expect(reads).toBe(1);
});
