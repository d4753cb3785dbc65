// Error patterns on today's memory, against two simulators. Each share is [value, its standard error].
import { at } from './judge.js';

const FAULT_SIM = 'DRAM_FAULT_SIM (UT Austin)';
const UNITY = 'The simulator of Kim et al. 2023, "Unity ECC"';

const bit = { kind: 'bits' };
const pin = { kind: 'pin', nonZero: true };
const chip = { kind: 'chip', nonZero: true };
const reedSolomon = (n, k) => ({ code: { kind: 'reed-solomon', n, k } });
/** None in so many of the peer's trials: the standard error of one event. */
const noneIn = (trials) => [0, 1 / trials];

function row(source, title, params, scheme, shares, trials = 1e5) {
  return {
    title,
    source,
    campaign: {
      model: 'ecc-injection',
      params,
      schemes: [{ name: 'code', ...scheme }],
      metrics: ['due', 'sdc'],
      stop: { trials },
    },
    checks: Object.entries(shares).map(([metric, [expected, error = 0, more]]) => ({
      what: metric,
      read: at('code', metric),
      expected,
      // Four standard errors of the difference, with ours taken from the expected share.
      absolute: 4 * Math.hypot(error, Math.sqrt((expected * (1 - expected)) / trials)),
      errors: 0,
      ...more,
    })),
  };
}

const onDdr4 = (title, scheme, pattern, shares) =>
  row(FAULT_SIM, title, { layout: 'ddr4-x4', pattern }, scheme, shares);
const history = { preset: 'chipkill-history' };
const qpc = { preset: 'bamboo-qpc' };

/** Unity's simulator reads two accesses at once, and puts each part on a chip of its own. */
const onUnityLine = (title, code, pattern, shares) =>
  row(UNITY, title, { layout: { chips: 10, width: 4, beats: 32 }, pattern, distinctChips: true }, { code }, shares);
const twoBits = { kind: 'bits', count: 2 };

const LOGARITHM = 'The peer reads a symbol as a logarithm, which changes the shares of single bits.';
const SDC_FIRST = 'The peer lets an SDC in one codeword outrank a DUE in another.';
const UNSET = 'The peer reads an unset variable when one syndrome is zero.';

export default [
  onDdr4('Chipkill with history, two bits', history, [bit, bit], {
    due: [0.9294, 0, { absolute: 5e-5, published: '0.9340', note: LOGARITHM }],
    sdc: [0.01505, 0, { absolute: 5e-6, published: '0.0101', note: LOGARITHM }],
  }),
  onDdr4('Chipkill with history, a chip and a bit', history, [chip, bit], { due: [0.9453, 4e-4], sdc: noneIn(3e5) }),
  onDdr4('Chipkill with history, two chips', history, [chip, chip], { due: [0.9444, 4e-4], sdc: noneIn(3e5) }),
  onDdr4('QPC with no rule, a chip and a pin', reedSolomon(72, 64), [chip, pin], {
    due: [0.9297, 5e-4],
    sdc: [1.6e-4, 2e-5],
  }),
  onDdr4('QPC with no rule, two chips', reedSolomon(72, 64), [chip, chip], {
    due: [0.9442, 4e-4],
    sdc: [2.7e-4, 3e-5],
  }),
  onDdr4('QPC, two pins', qpc, [pin, pin], { due: [0], sdc: [0] }),
  onDdr4('QPC, three pins', qpc, [pin, pin, pin], { due: [0.958, 4e-4], sdc: noneIn(2e5) }),
  onDdr4('QPC, a chip and a pin', qpc, [chip, pin], { due: [0.944, 5e-4], sdc: noneIn(2e5) }),
  row(
    FAULT_SIM,
    'DUO with the dead chip known, and a bit',
    { layout: { chips: 9, width: 4, beats: 17 }, pattern: [chip, bit] },
    { preset: 'duo', retry: { erase: 'marked', maxCorrect: 1 } },
    { due: [0], sdc: noneIn(5e4) },
    2e4,
  ),
  // All four words must be accepted, each with chance 0.0700531.
  row(
    FAULT_SIM,
    'The half-device code of 9x4, a dead chip',
    { layout: 'ddr5-9x4', pattern: chip },
    { preset: 'half-device', onDieEcc: false },
    {
      due: [1 - 2.408e-5, 0, { published: '0.7736', note: SDC_FIRST }],
      sdc: [2.408e-5, 0, { published: '0.2264', note: SDC_FIRST }],
    },
    1e6,
  ),
  row(
    FAULT_SIM,
    'RS(36,32) on the pins of one die, three pins',
    { layout: { chips: 1, width: 36, beats: 8 }, pattern: [pin, pin, pin] },
    reedSolomon(36, 32),
    { due: [0.911, 6e-4], sdc: [0.0074, 2e-4] },
  ),
  onUnityLine('RS(10,8), two bits', 'chipkill-10', [bit, bit], {
    due: [0.0591, 7e-4],
    sdc: [0.00269, 0, { absolute: 5e-6, published: '0.0034', note: UNSET }],
  }),
  onUnityLine('RS(10,8), a chip and a bit', 'chipkill-10', [{ kind: 'chip' }, bit], {
    due: [0.9655, 6e-4],
    sdc: [0.0307, 5e-4],
  }),
  onUnityLine('SSC-DEC, two bits', 'ssc-dec-10', [bit, bit], { due: [0], sdc: [0] }),
  onUnityLine('SSC-DEC, a chip and a bit', 'ssc-dec-10', [{ kind: 'chip' }, bit], {
    due: [0.8989, 0.001],
    sdc: [0.0665, 8e-4],
  }),
  onUnityLine('SSC-DEC, two bits in each of two chips', 'ssc-dec-10', [twoBits, twoBits], {
    due: [0.0124, 3e-4],
    sdc: [7.2e-4, 8e-5],
  }),
  // The bit meets one symbol of the chip, so one codeword gives the exact share.
  row(
    'Enumeration by an independent implementation',
    'SSC-DEC, a chip and a bit in one codeword',
    { layout: { chips: 10, width: 4, beats: 2 }, pattern: [{ kind: 'chip' }, bit], distinctChips: true },
    { code: 'ssc-dec-10' },
    { sdc: [0.0651, 0, { absolute: 5e-6 }] },
  ),
];
