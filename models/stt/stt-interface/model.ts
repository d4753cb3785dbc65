import { z } from 'zod';
import { whole } from '../../../shared/campaign/fields.js';
import { exact, higherIsBetter, lowerIsBetter } from '../../../shared/declare.js';
import { InputError } from '../../../shared/errors.js';
import { defineModel, type Evaluation, type SchemeEvaluation } from '../../../shared/model.js';
import { replayed, replayedRatio } from '../../parts/closed-form.js';
import { Op } from '../../parts/traces/batch.js';
import { openWorkload, workloadSchema, type Workload } from '../../parts/traces/workload.js';
import { Channel, IDLE_CYCLES, type InterfaceDesign } from './channel.js';
import { CLOCK_GHZ, DRAM, energyOf, eventEnergies, milliwatts, STT_RAM, T_CCD } from './devices.js';

const BUFFER_PICOJOULES = 3.6;
const BUFFER_ENTRIES = 10;

const earlyPrecharge = { device: STT_RAM, comboAddress: true, dynamicLatency: true, earlyPrecharge: true };
const DESIGNS = {
  dram: { device: DRAM },
  'extra-pins': { device: STT_RAM },
  comboas: { device: STT_RAM, comboAddress: true },
  dynlat: { device: STT_RAM, comboAddress: true, dynamicLatency: true },
  earlypa: earlyPrecharge,
  bufw: { ...earlyPrecharge, bufferEntries: BUFFER_ENTRIES },
} satisfies Record<string, InterfaceDesign>;

export default defineModel({
  id: 'stt-interface',
  version: 2,
  summary: 'Activations, unloaded latency, energy and exposed writes of STT-RAM behind an LPDDR3 interface',
  params: z.strictObject({ workload: workloadSchema.prefault({ kind: 'hotcold' }) }),
  scheme: z.strictObject({
    kind: z.enum(Object.keys(DESIGNS) as (keyof typeof DESIGNS)[]).meta({
      description: 'DRAM, STT-RAM with more address pins, or a step of the pin-compatible design with those before it.',
    }),
    bufferEntries: whole(0, 1024)
      .optional()
      .meta({ description: `For bufw, the writes that each bank can buffer; default: ${BUFFER_ENTRIES}.` }),
  }),
  metrics: {
    readLatencyCycles: lowerIsBetter('mean latency of a read, without queueing', 'cycles'),
    writeLatencyCycles: lowerIsBetter('mean time until a write is taken, without queueing', 'cycles'),
    activations: lowerIsBetter('row activations', 'events'),
    rowHitRate: higherIsBetter('share of accesses to the open row', 'share'),
    repeatedPrecharges: lowerIsBetter('early precharges undone by a write', 'events'),
    lostWrites: lowerIsBetter('buffered writes lost when power fails, on average', 'writes'),
    energyNanojoules: lowerIsBetter("the devices' energy", 'nJ'),
    selfRefreshMilliwatts: lowerIsBetter('power of a sleeping device', 'mW'),
  },
  defaultMetrics: ['readLatencyCycles', 'activations', 'energyNanojoules', 'lostWrites'],
  async prepare(point) {
    const designs = point.schemes.map(({ kind, bufferEntries }, index): InterfaceDesign => {
      if (bufferEntries === undefined) return DESIGNS[kind];
      if (kind === 'bufw') return { ...DESIGNS.bufw, bufferEntries };
      throw new InputError(`${kind} has no buffer; remove this, or use bufw`, ['schemes', index, 'bufferEntries']);
    });
    const workload = await openWorkload(point.params.workload, point, { drives: 'memory', clockGHz: CLOCK_GHZ });
    return {
      assumptions: [
        ...workload.assumptions,
        'Requests are served in order with open pages, and never queue. Latencies are in 533 MHz cycles, and are not performance.',
        "Assumed: energy follows from the datasheet currents of 2 ranks of 2 devices, in active standby for the workload's length.",
        designs.some(({ bufferEntries }) => bufferEntries) &&
          `Assumed: a buffer drains after ${IDLE_CYCLES} idle cycles, and a write that finds it full drops older copies.`,
      ],
      evaluate: () => replay(workload, designs),
    };
  },
});

async function replay(workload: Workload, designs: readonly InterfaceDesign[]): Promise<Evaluation> {
  const channels = designs.map((design) => new Channel(design));
  const scale = CLOCK_GHZ / workload.clockGHz;
  let start: number | undefined;
  let end = 0;
  const { warnings } = await workload.replay(({ count, warmup, op, line, time }) => {
    if (count === 0) return;
    if (!warmup && start === undefined) {
      start = time[0] * scale;
      for (const channel of channels) channel.startCounting(start);
    }
    for (const channel of channels)
      for (let at = 0; at < count; at++) channel.access(time[at] * scale, line[at], op[at] === Op.Write);
    end = time[count - 1] * scale;
  });
  if (start === undefined) {
    throw new InputError('no access reaches memory after the warm-up; shorten that', ['params', 'workload']);
  }
  const cycles = end - start;
  for (const channel of channels) channel.finish(end);
  return { schemes: channels.map((channel, at) => evaluationOf(designs[at], channel, cycles)), assumptions: warnings };
}

function evaluationOf(
  { device, comboAddress }: InterfaceDesign,
  { counts }: Channel,
  cycles: number,
): SchemeEvaluation {
  return {
    metrics: {
      readLatencyCycles: replayedRatio(counts.readCycles, counts.reads, 'the workload has no read'),
      writeLatencyCycles: replayedRatio(counts.writeCycles, counts.writes, 'the workload has no write'),
      activations: replayed(counts.activations),
      rowHitRate: replayed(1 - counts.activations / (counts.reads + counts.writes)),
      repeatedPrecharges: replayed(counts.repeatedPrecharges),
      lostWrites: replayedRatio(counts.bufferedCycles, cycles, 'the workload takes no time'),
      energyNanojoules: replayed((energyOf(device, counts, cycles) + BUFFER_PICOJOULES * counts.bufferAccesses) / 1000),
      selfRefreshMilliwatts: exact(
        milliwatts((rail) => device.currents.idd6[rail]),
        'IDD6',
        { drawn: false },
      ),
    },
    details: {
      devicePicojoules: eventEnergies(device),
      addressRegisters: comboAddress ? Math.ceil(device.timing.tRCD / T_CCD) : 0,
    },
  };
}
