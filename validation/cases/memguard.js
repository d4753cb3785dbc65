import { at } from '../judge.js';

const CHEN = 'Chen 2014, "Energy-efficient and cost-effective reliability design in memory systems"';

const guard = (name, settings = {}) => ({ name, kind: 'memguard', ...settings });
const SMALL = { sets: 16, ways: 4, workload: { kind: 'uniform', lines: 4096, accesses: 4000 } };

/** One line of cache, so that each line is evicted by the next access, and only the last is cached at the check. */
const sweep = (writeShare) => ({
  sets: 1,
  ways: 1,
  workload: { kind: 'stream', lines: 64, accesses: 1000, writeShare },
});

const campaign = (params, schemes, metrics, trials) => ({
  model: 'memguard',
  params,
  schemes,
  metrics,
  ...(trials && { estimator: 'plain', stop: { trials } }),
});

export default [
  ...[1, 5].map((blocks) => ({
    title: `Cell faults in ${blocks} of the blocks`,
    source: `${CHEN}, section 6.5.1.2; a good hash of m bits collides with chance 2^-m`,
    campaign: campaign(
      { ...SMALL, fault: { blocks } },
      [guard('full', { timestamps: false }), guard('short', { timestamps: false, hashBits: 4 })],
      ['missShare'],
      10_000,
    ),
    checks: [
      { what: 'missed with 128 bits', read: at('full', 'missShare'), expected: 0, published: '0' },
      {
        what: 'missed with 4 bits',
        read: at('short', 'missShare'),
        expected: 1 / 16,
        ...(blocks === 5 && { published: '0.052', note: "The source's equation 6.4 is too low for short hashes." }),
      },
    ],
  })),
  ...[
    ['evicted clean', 0, 999 / 1000],
    ['rewritten', 1, 0],
  ].map(([fate, writeShare, expected]) => ({
    title: `One wrong read of a line that is then ${fate}`,
    source: 'Following the two logs by hand; the one line still cached at the check is caught',
    campaign: campaign(
      { ...sweep(writeShare), fault: { kind: 'read' } },
      [guard('published', { timestamps: false }), guard('stamped')],
      ['miss'],
      10_000,
    ),
    checks: [
      { what: 'missed as published', read: at('published', 'miss'), expected },
      { what: 'missed with timestamps', read: at('stamped', 'miss'), expected: 0 },
    ],
  })),
  {
    title: 'The same flip in two blocks',
    source: 'A CRC is linear, so equal errors cancel under XOR',
    campaign: campaign(
      { ...sweep(1), ways: 2, fault: { kind: 'read', blocks: 2, sameBits: true } },
      [guard('crc', { hash: 'crc32' }), guard('spooky')],
      ['miss'],
      10_000,
    ),
    checks: [
      { what: 'missed by CRC-32, unless the read is the last', read: at('crc', 'miss'), expected: 999 / 1000 },
      { what: 'missed by SpookyHash', read: at('spooky', 'miss'), expected: 0 },
    ],
  },
  ...[
    [3, 0.562, 0.0015, '50%'],
    [4, 0.008, 0.0003, '0.8%'],
    [9, 0.562, 0.0015, '50%'],
    [10, 0.008, 0.0003, '0.8%'],
  ].map(([flips, expected, absolute, published]) => ({
    title: `SEC-DED under ${flips} flips, alone and with log hashes`,
    source: `${CHEN}, section 6.5.1.2, and the Hsiao code's weight distribution`,
    campaign: campaign(
      { ...SMALL, fault: { kind: 'read', flips } },
      [{ name: 'secded', kind: 'ecc' }, guard('both', { code: 'secded-72' })],
      ['miss'],
      10_000,
    ),
    checks: [
      {
        what: 'silent under SEC-DED',
        read: at('secded', 'miss'),
        expected,
        absolute,
        published,
        ...(flips % 2 === 1 && { note: 'The share miscorrected depends on the check matrix and the decoder.' }),
      },
      { what: 'silent with log hashes', read: at('both', 'miss'), expected: 0 },
    ],
  })),
  {
    title: 'Scanning 372 MiB every 4.35 s',
    source: `${CHEN}, sections 6.3.4 and 6.5.2`,
    campaign: campaign(
      { allocatedBytes: '372 MiB', workload: { kind: 'repeat', accesses: 100, cyclesPerAccess: 1e9, clockGHz: 2.3 } },
      [guard('all', { scan: 'allocated' })],
      ['scanSeconds', 'scanOverhead', 'energyNanojoules'],
    ),
    checks: [
      {
        what: 'a check',
        read: at('all', 'scanSeconds'),
        expected: 0.0305,
        absolute: 5e-5,
        published: '0.03 s (= 0.03)',
      },
      { what: 'overhead', read: at('all', 'scanOverhead'), expected: 0.007, absolute: 5e-5, published: '0.7%' },
      {
        what: 'energy of a page load, a fill and ten scans',
        read: at('all', 'energyNanojoules'),
        expected: (64 + 1 + 10 * (372 * 16384 - 1)) * (45 + 35 + 35) * 0.0082,
        relative: 1e-12,
      },
    ],
  },
  ...[
    [{ fitPerMibit: 25_000, seconds: 1, reads: 1e9 }, 1.401e-42, 1.732e-29],
    [{ fitPerMibit: 70_000, seconds: 1000, reads: 1e12 }, 2.939e-39, 3.803e-16],
  ].map(([exposure, hashed, coded]) => ({
    title: `An unnoticed error in ${exposure.reads} reads`,
    source: `Closed forms, after ${CHEN}, chapter 6`,
    campaign: campaign({ exposure }, [{ name: 'secded', kind: 'ecc' }, guard('memguard')], ['sdcProbability']),
    checks: [
      { what: 'MemGuard', read: at('memguard', 'sdcProbability'), expected: hashed, relative: 4e-4 },
      { what: 'SEC-DED', read: at('secded', 'sdcProbability'), expected: coded, relative: 3e-4 },
    ],
  })),
  {
    title: 'Four checks a checkpoint, with an alarm every 1,000 s',
    source: 'A closed form',
    campaign: campaign(
      {},
      [
        guard('memguard', {
          checkInstructions: 3e11,
          recovery: {
            alarmsPerSecond: 0.001,
            checksPerCheckpoint: 4,
            checkpointSeconds: 30,
            restartSeconds: 60,
            scanSeconds: 1,
          },
        }),
      ],
      ['secondsPerCheckpoint', 'rollbacks'],
      50_000,
    ),
    checks: [
      {
        what: 'exact time',
        read: (result) => at('memguard', 'secondsPerCheckpoint')(result).exact,
        expected: 581.503,
        absolute: 5e-4,
      },
      { what: 'sampled time', read: at('memguard', 'secondsPerCheckpoint'), expected: 581.503 },
      { what: 'rollbacks', read: at('memguard', 'rollbacks'), expected: Math.expm1(0.4) },
    ],
  },
];
