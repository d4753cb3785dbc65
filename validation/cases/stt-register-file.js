import { at } from '../judge.js';

const WANG = 'Wang 2014, "Architecture-Level Designs Using Emerging Non-Volatile Memories", chapter 8';
const SCHEMES = [
  { name: 'plain' },
  { name: 'sbw', splitBanks: true },
  { name: 'warrf', splitBanks: true, poolEntries: 60 },
];
const [WRITES, REGISTERS] = [200_000, 240];

export default [
  {
    title: 'Split banks and a pool of 60 registers',
    source: `an independent implementation of ${WANG}`,
    campaign: {
      model: 'stt-register-file',
      params: { workload: { kind: 'regs', seed: 5 } },
      schemes: SCHEMES,
      metrics: ['arrayWrites', 'blockedReads', 'relativeArea'],
    },
    checks: [
      { what: 'writes', read: at('plain', 'arrayWrites'), expected: 33153 },
      { what: 'writes that pass the pool', read: at('warrf', 'arrayWrites'), expected: 17267 },
      { what: 'blocked reads', read: at('plain', 'blockedReads'), expected: 2657 },
      { what: 'blocked reads with SBW', read: at('sbw', 'blockedReads'), expected: 1542 },
      { what: 'blocked reads with both', read: at('warrf', 'blockedReads'), expected: 441 },
      {
        what: 'area',
        read: at('warrf', 'relativeArea'),
        expected: 0.327,
        absolute: 5e-4,
        published: '68% saved (= 0.32)',
      },
    ],
  },
  {
    title: 'A pool of N entries absorbs a share N/K of uniform writes to K registers',
    source: 'closed form, within four binomial standard errors and the entries left in the pool',
    campaign: {
      model: 'stt-register-file',
      params: {
        workload: {
          kind: 'regs',
          accesses: WRITES,
          registersPerWarp: REGISTERS / 6,
          warps: 6,
          writeShare: 1,
          demoteShare: 0,
        },
      },
      schemes: SCHEMES.slice(2),
      metrics: ['arrayWrites'],
    },
    checks: [
      {
        what: 'writes that pass the pool',
        read: at('warrf', 'arrayWrites'),
        expected: WRITES * (1 - 60 / REGISTERS),
        absolute: 4 * Math.sqrt(WRITES * 0.25 * 0.75) + 60,
      },
    ],
  },
];
