import { checkAt } from '../check.js';

const WANG = 'Wang 2014, "Architecture-Level Designs Using Emerging Non-Volatile Memories", chapter 4';
const LATENCIES = { dram: 12.4, 'extra-pins': 17.63, comboas: 23.65, dynlat: 20.18, earlypa: 17.9, bufw: 17.25 };
const workload = { kind: 'hotcold', seed: 4, accesses: 50000, hotLines: 96, writeShare: 0.4, cyclesPerAccess: 6 };

export default [
  {
    title: 'Each step towards a pin-compatible STT-RAM',
    source: `an independent implementation of ${WANG}`,
    campaign: {
      model: 'stt-interface',
      params: { workload },
      schemes: Object.keys(LATENCIES).map((kind) => ({ name: kind, kind })),
      metrics: ['readLatencyCycles', 'activations', 'repeatedPrecharges', 'selfRefreshMilliwatts'],
    },
    checks: [
      ...Object.entries(LATENCIES).map(([kind, cycles]) =>
        checkAt(kind, 'readLatencyCycles', cycles, { absolute: 0.005 }),
      ),
      checkAt('dram', 'activations', 10949),
      checkAt('extra-pins', 'activations', 28938),
      checkAt('earlypa', 'repeatedPrecharges', 7441),
      checkAt('bufw', 'repeatedPrecharges', 0),
      checkAt('dram', 'selfRefreshMilliwatts', 6.36, { absolute: 1e-9, published: '6' }),
    ],
  },
];
