// Five years of today's memory under the fault classes of Jung and Erez. Each value is [value, its standard error].
import { at } from './judge.js';

function lifetime(title, params, scheme, references) {
  return {
    title,
    source: 'DRAM_FAULT_SIM (UT Austin), and an independent implementation of the same fault classes',
    campaign: {
      model: 'dram-field',
      params: { rates: 'jung-erez', years: 5, dimms: 1, ...params },
      schemes: [{ name: 'code', scrub: '8h', verdict: 'drawn', ...scheme }],
      metrics: ['ueProbability'],
      stop: { metric: 'ueProbability', relativeError: 0.01 },
    },
    checks: Object.entries(references).map(([what, [expected, error, more]]) => ({
      what: `ueProbability, against ${what}`,
      read: at('code', 'ueProbability'),
      expected,
      relative: 0.02,
      absolute: 4 * error,
      errors: 0,
      ...more,
    })),
  };
}

const SUBCHANNEL = { subchannels: 1, ranks: 2 };

export default [
  lifetime(
    'DDR5 9x4 under the half-device code',
    { preset: 'ddr5-9x4', ...SUBCHANNEL },
    { preset: 'half-device' },
    {
      'the mended peer': [
        1.716e-3,
        1.3e-5,
        { published: '2.09e-3', note: 'As shipped, the peer misaligns pin pairs on odd devices.' },
      ],
      'the independent implementation': [1.72e-3, 2e-5],
    },
  ),
  lifetime(
    'DDR5 10x4 under chipkill, at ten times the rates',
    { preset: 'ddr5-10x4', ...SUBCHANNEL, scale: 10 },
    { code: 'chipkill-10' },
    {
      'the mended peer': [4.7e-4, 9e-6, { note: 'As shipped, two faults never meet in the peer, and it sees no UE.' }],
      'the independent implementation': [4.79e-4, 1.1e-5],
    },
  ),
  lifetime(
    'Sixteen HBM3 dies under RS(36,32) on their pins',
    { preset: 'hbm3', width: 36, ranks: 16 },
    { preset: 'pin', onDieEcc: false },
    { 'the peer': [5.81e-3, 3e-5], 'the independent implementation': [5.82e-3, 4e-5] },
  ),
  lifetime(
    '32 LPDDR5 dies under their on-die code alone',
    { preset: 'lpddr5', dimms: 32 },
    { code: 'none' },
    { 'the peer': [2.027e-2, 6e-5], 'the independent implementation': [2.047e-2, 7e-5] },
  ),
];
