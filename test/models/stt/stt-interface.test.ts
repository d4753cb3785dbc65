import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Channel } from '../../../dist/models/stt/stt-interface/channel.js';
import { DRAM, eventEnergies, STT_RAM } from '../../../dist/models/stt/stt-interface/devices.js';
import cases from '../../../validation/cases/stt-interface.js';
import { scratch } from '../../support/cli.js';
import { open, run } from '../../support/in-process.js';
import { expectRelative, testReferenceCases } from '../../support/reference.js';

testReferenceCases(cases);

const METRICS = ['readLatencyCycles', 'writeLatencyCycles', 'repeatedPrecharges', 'energyNanojoules', 'lostWrites'];
const campaign = (workload, schemes) => ({
  model: 'stt-interface',
  params: { workload },
  schemes: schemes.map((scheme) => ({ name: scheme.kind, ...scheme })),
  metrics: METRICS,
});

test('event energies follow from the currents', () => {
  const rounded = (device) => Object.values<number>(eventEnergies(device)).map(Math.round);
  expect(rounded(DRAM)).toEqual([2136, 1202, 1247, 16036]);
  expect(rounded(STT_RAM)).toEqual([1560, 1477, 2344, 0]);
});

test('DynLat is never slower than ComboAS', () => {
  fc.assert(
    fc.property(fc.array(fc.tuple(fc.nat(30), fc.nat(130), fc.boolean()), { size: 'medium' }), (requests) => {
      const [combo, dynamic] = [false, true].map(
        (dynamicLatency) => new Channel({ device: STT_RAM, comboAddress: true, dynamicLatency }),
      );
      let time = 0;
      for (const [gap, line, write] of requests) {
        time += gap;
        for (const channel of [combo, dynamic]) channel.access(time, line, write);
      }
      expect(dynamic.counts.readCycles).toBeLessThanOrEqual(combo.counts.readCycles);
      expect(dynamic.counts.writeCycles).toBeLessThanOrEqual(combo.counts.writeCycles);
    }),
    { seed: 1 },
  );
});

test('BufW without entries is EarlyPA', async () => {
  await fc.assert(
    fc.asyncProperty(fc.integer({ min: 1, max: 1000 }), fc.integer({ min: 1, max: 30 }), async (seed, gap) => {
      const workload = { kind: 'hotcold', seed, accesses: 500, hotLines: 96, cyclesPerAccess: gap };
      const { points } = await run(campaign(workload, [{ kind: 'earlypa' }, { kind: 'bufw', bufferEntries: 0 }]));
      expect(points[0].schemes.bufw).toEqual(points[0].schemes.earlypa);
    }),
    { seed: 2, numRuns: 20 },
  );
});

test('a full buffer drops older copies of the line that passes it', () => {
  const channel = new Channel({ device: STT_RAM, earlyPrecharge: true, bufferEntries: 2 });
  for (const line of [0, 1, 0]) channel.access(0, line, true);
  channel.finish(10);
  expect(channel.counts.bufferedCycles).toBe(10);
});

test('a short trace on another clock gives the exposure and energy worked out by hand', async () => {
  const folder = scratch({ 'app.trace': '0x0 WRITE 0\n0x40 WRITE 20\n0x80 READ 2000\n' });
  const workload = { kind: 'trace', file: 'app.trace', clockGHz: 1.066 };
  const [{ schemes }] = (await run(campaign(workload, [{ kind: 'dram' }, { kind: 'bufw' }]), { folder })).points;
  // In memory cycles the writes come at 0 and 10, and drain at 10 + 20 + 22 and 22 later.
  expectRelative(schemes.bufw.lostWrites.value, (52 + 64) / 1000, 1e-12);
  expect(schemes.bufw.writeLatencyCycles.value).toBe((4 + 13 + 1 + (4 + 13 - 6)) / 2);
  const nanoseconds = 1000 / 0.533;
  const standby = 4 * (1.8 * 3.5 + 1.2 * 6.9) * nanoseconds;
  expectRelative(1000 * schemes.bufw.energyNanojoules.value, 2 * (1560 + 1477 + 2 * 2344) + standby + 4 * 3.6, 3e-5);
  const refresh = (4 * 16036 * nanoseconds) / 3900;
  expectRelative(1000 * schemes.dram.energyNanojoules.value, 2 * (2136 + 1202 + 2 * 1247) + standby + refresh, 3e-5);

  const [warm] = (await run(campaign({ ...workload, warmup: 1 }, [{ kind: 'bufw' }]), { folder })).points;
  expectRelative(warm.schemes.bufw.lostWrites.value, (42 + 64) / 990, 1e-12);
});

test('ComboAS needs four address registers, and only bufw takes a buffer', async () => {
  const { points } = await run(campaign({ kind: 'hotcold', accesses: 10 }, [{ kind: 'comboas' }]));
  expect(JSON.stringify(points[0])).toContain('"addressRegisters":4');
  await expect(open(campaign({ kind: 'hotcold' }, [{ kind: 'dram', bufferEntries: 4 }]))).rejects.toThrow(
    'has no buffer',
  );
});
