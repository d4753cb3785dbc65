import fc from 'fast-check';
import { expect, test } from 'vitest';
import {
  bestMapping,
  MAPPINGS,
  mapSymbols,
  setSymbol,
  twoMappingGain,
} from '../../../dist/models/nvm/mlc-encoding/encoding.js';
import { range, sum } from '../../../dist/shared/numerics/arrays.js';
import cases from '../../../validation/cases/mlc-encoding.js';
import { scratch } from '../../support/cli.js';
import { open, run } from '../../support/in-process.js';
import { expectNear, expectRelative, testReferenceCases } from '../../support/reference.js';
import { paramsSchema } from '../../../dist/models/nvm/mlc-encoding/schema.js';
import { STORED_WORDS, Writer } from '../../../dist/models/nvm/mlc-encoding/writer.js';

testReferenceCases(cases);

const ENERGY = [36, 307, 547, 20];
const { schemes } = cases[0].campaign;
const campaign = (params, rest = {}) => ({ model: 'mlc-encoding', params, schemes, stop: { trials: 100 }, ...rest });

/** Drawn from a few symbols, so that every mapping comes up. */
const lines = fc
  .array(fc.nat(3), { minLength: 1, maxLength: 6 })
  .chain((symbols) => fc.array(fc.constantFrom(...symbols), { minLength: 256, maxLength: 256 }));

function planesOf(cells: number[]) {
  const planes = new Int32Array(16);
  cells.forEach((symbol, cell) => setSymbol(planes, cell, symbol));
  return planes;
}

const cheapCells = (cells: number[]) => cells.filter((symbol) => symbol === 0 || symbol === 3).length;

test('an encoded line is at least half 00 and 11, and decodes by its tag', () => {
  fc.assert(
    fc.property(lines, (cells) => {
      const { tag, to } = MAPPINGS[bestMapping(planesOf(cells))];
      expect(cheapCells(cells.map((symbol) => to[symbol]))).toBeGreaterThanOrEqual(128);
      const planes = new Int32Array(16);
      mapSymbols(planesOf(cells), to, planes);
      const named = MAPPINGS.find((mapping) => mapping.tag.join() === tag.join());
      mapSymbols(
        planes.slice(),
        range(4).map((symbol) => named.to.indexOf(symbol)),
        planes,
      );
      expect(planes).toEqual(planesOf(cells));
    }),
    { seed: 1 },
  );
});

test('energy and wear equal those of a writer that goes cell by cell; the same data again is free under comparison', () => {
  const history = fc.array(lines, { minLength: 1, maxLength: 5 });
  fc.assert(
    fc.property(history, fc.boolean(), fc.boolean(), (written, encode, dataComparison) => {
      const writer = new Writer(paramsSchema.parse({}), { encode, dataComparison });
      const [stored, wear] = [new Int32Array(STORED_WORDS), new Uint32Array(258)];
      const twin = { cells: range(258).fill(0), wear: range(258).fill(0), mapping: MAPPINGS[0], energy: 0 };
      for (const data of written) {
        writer.write(stored, planesOf(data), true, wear);
        const image = ({ to, tag }) => [...data.map((symbol) => to[symbol]), ...(encode ? tag : [])];
        const programs = (mapping) =>
          [...image(mapping).entries()].filter(([cell, symbol]) => !dataComparison || symbol !== twin.cells[cell]);
        const price = (mapping) => sum(programs(mapping).map(([, symbol]) => ENERGY[symbol]));
        const gain = (mapping) => cheapCells(image(mapping).slice(0, 256));
        const best = MAPPINGS.reduce((sofar, mapping) => (gain(mapping) > gain(sofar) ? mapping : sofar));
        if (encode && (!dataComparison || price(best) < price(twin.mapping))) twin.mapping = best;
        twin.energy += price(twin.mapping);
        for (const [cell] of programs(twin.mapping)) twin.wear[cell]++;
        twin.cells = image(twin.mapping);
      }
      if (dataComparison) writer.write(stored, planesOf(written[written.length - 1]), true, wear);
      expectRelative(writer.rates(0).writePicojoules * writer.writes, twin.energy, 1e-12);
      expect([...wear]).toEqual(twin.wear);
    }),
    { seed: 2 },
  );
});

test('two mappings gain 37.5% on four cells, and the tag costs 2 cells in 256', async () => {
  expect(twoMappingGain(4)).toBe(0.375);
  const { job, runner } = await open(campaign({}));
  expect((await runner.prepare(job.points[0].spec)).experiment.storageOverhead).toEqual([0, 2 / 256, 0, 2 / 256]);
});

test('comparison programs a share redraw (1 - sum of p²), and its read and the codec are charged', async () => {
  const workload = { kind: 'symbols', probabilities: [0.7, 0, 0.2, 0.1], redraw: 0.5, writes: 50, warmup: 1 };
  const metrics = ['programmedCells', 'writePicojoules', 'codecPicojoules', 'lowEnergyShare'];
  const { dcw, both } = (await run(campaign({ workload, readPicojoules: 5000 }, { metrics }))).points[0].schemes;
  expectNear(dcw.programmedCells, 256 * 0.5 * (1 - 0.49 - 0.04 - 0.01));
  expectNear(dcw.writePicojoules, 5000 + 128 * (0.21 * 36 + 0.16 * 547 + 0.09 * 20));
  for (const metric of metrics) expectNear(dcw[metric], dcw[metric].exact);
  expectRelative(both.codecPicojoules.value, 0.971 + 0.449, 1e-12);
});

test('a line lasts as long as its weakest cell, and one that never changes has only a bound', async () => {
  // A Weibull life with a cov of 1 is exponential, so the weakest of n cells has 1/n of the mean.
  const params = { workload: { kind: 'symbols', redraw: 0, writes: 2, warmup: 1 }, distribution: 'weibull', cov: 1 };
  const { plain, dcw } = (await run(campaign(params, { stop: { trials: 1000 } }))).points[0].schemes;
  expectNear(plain.lifetimeWrites, 1e8 / 256);
  expect(dcw.lifetimeWrites.bound).toBe('lower');
});

test('a trace is replayed from zeros, line by line', async () => {
  const record = (time, op, address, byte) => `${time} ${op} ${address} ${byte.padEnd(128, '0')} 0\n`;
  const trace = [
    record(1, 'W', '0x0', '6'),
    record(2, 'R', '0x0', '6'),
    record(3, 'W', '0x40', 'c'),
    record(4, 'W', '0x0', '7'),
  ];
  const folder = scratch({ 'app.nvt': trace.join('') });
  const params = { workload: { kind: 'trace', file: 'app.nvt' }, distribution: 'weibull', cov: 1 };
  const rest = { metrics: ['lifetimeWrites', 'writePicojoules', 'codecPicojoules'], stop: { trials: 2000 } };
  const { plain, dcw, both } = (await run(campaign(params, rest), { folder })).points[0].schemes;
  // The first two cells become 01 10, in another line 11 00, and then 01 11.
  expectRelative(dcw.writePicojoules.value, (307 + 547 + 20 + 20) / 3, 1e-12);
  expectRelative(both.codecPicojoules.value, 0.971 + 0.449 / 3, 1e-12);
  expectNear(dcw.lifetimeWrites, (1e8 * 3) / 4);
  expectNear(plain.lifetimeWrites, 1e8 / 256);
});

test('bad probabilities, and a trace without data, are refused', async () => {
  await expect(open(campaign({ workload: { kind: 'symbols', probabilities: [0.5, 0.5, 0.5, 0] } }))).rejects.toThrow(
    'add up to 1.5',
  );
  const folder = scratch({ 'app.trace': '0x40 W\n' });
  await expect(open(campaign({ workload: { kind: 'trace', file: 'app.trace' } }), { folder })).rejects.toThrow(
    'gives no data',
  );
});
