import { CODE_TABLE, CRC_8, roundingOf } from '../code-table.js';
import { at } from '../judge.js';
import modernPatterns from '../modern-patterns.js';

const THEORY = "Exact results of coding theory, from each code's weight distribution";
const PEER = 'DRAM_FAULT_SIM (UT Austin), 500,000 patterns a cell';
const PEER_PATTERNS = 5e5;

const campaign = (params, code, more) => ({
  model: 'ecc-injection',
  params,
  schemes: [{ name: 'code', code }],
  metrics: ['sdc', 'due'],
  stop: { trials: 1e5 },
  ...more,
});

/** The decoder itself is sampled, so a rare share needs many patterns; a share of 0 or 1 must hold in every one. */
function sampled({ title, code, erasures, sdc }, counts, trials) {
  return {
    title: `${title}, sampled with ${counts.join(', ')} errors`,
    source: THEORY,
    long: trials > 1e6,
    campaign: campaign({ erasures, pattern: { kind: 'symbols' } }, code, {
      sweep: { 'pattern.count': counts },
      estimator: 'plain',
      stop: { trials },
    }),
    checks: counts.map((count, point) => ({
      what: `SDC share of ${count} errors`,
      read: at('code', 'sdc', point),
      expected: sdc[count],
    })),
  };
}

const tableCases = CODE_TABLE.flatMap((row) => {
  const counts = Object.keys(row.sdc).map(Number);
  const isRare = (count) => row.sdc[count] > 0 && row.sdc[count] < 1e-3;
  const [common, rare] = [counts.filter((count) => !isRare(count)), counts.filter(isRare)];
  return [
    ...(common.length > 0 ? [sampled(row, common, 100_000)] : []),
    ...(rare.length > 0 ? [sampled(row, rare, Math.ceil(40 / row.sdc[rare[0]]))] : []),
  ];
});

const enumerated = (title, params, code, expected, long = false) => ({
  title: `${title}, enumerated`,
  source: THEORY,
  long,
  campaign: campaign(params, code),
  checks: Object.entries(expected).map(([metric, [value, absolute = roundingOf(value)]]) => {
    return { what: metric, read: at('code', metric), expected: value, absolute, errors: 0 };
  }),
});

/** Every binary row whose patterns are few enough to decode one by one. */
const enumerations = CODE_TABLE.flatMap(({ title, code, sdc }) => {
  const length = Number(/^(?!RS).*?\(?(\d+)(?:,\d+\)| bits)/.exec(title)?.[1] ?? Infinity);
  const patterns = (count) => (count === 0 ? 1 : (patterns(count - 1) * (length - count + 1)) / count);
  return Object.keys(sdc)
    .map(Number)
    .filter((count) => patterns(count) < 1.5e7)
    .map((count) =>
      enumerated(
        `${title}, ${count} errors`,
        { pattern: { kind: 'bits', count } },
        code,
        { sdc: [sdc[count]] },
        patterns(count) > 5e5,
      ),
    );
});

const bursts = Object.entries({ 1: 0, 8: 0, 9: 1 / 128, 10: 1 / 256, 14: 1 / 256 }).map(([length, sdc]) =>
  enumerated(`CRC-8, bursts of ${length}`, { pattern: { kind: 'burst', length: Number(length) } }, CRC_8, {
    sdc: [sdc],
  }),
);

const [bit, chip] = [{ kind: 'bits' }, { kind: 'chip', nonZero: true }];

function peerCase(title, pattern, shares) {
  return {
    title: `Chipkill on a line, ${title}`,
    source: PEER,
    campaign: campaign({ layout: 'ddr4-x4', pattern }, 'chipkill-18', { stop: { trials: PEER_PATTERNS } }),
    checks: Object.entries(shares).map(([metric, expected]) => ({
      what: metric,
      read: at('code', metric),
      expected,
      absolute: 3 * Math.sqrt((expected * (1 - expected)) / PEER_PATTERNS),
      errors: 3,
    })),
  };
}

const twoDeadChips = (code, expected) => ({
  title: `Two dead DDR5 chips under ${code}`,
  source: THEORY,
  campaign: campaign({ layout: 'ddr5-x4', pattern: { kind: 'chip', count: 2 } }, code, { stop: { trials: 1000 } }),
  checks: [{ what: 'sdc', read: at('code', 'sdc'), expected, relative: 0.0012, errors: 0 }],
});

export default [
  ...tableCases,
  ...enumerations,
  ...bursts,
  peerCase('one bit', bit, { due: 0, sdc: 0 }),
  peerCase('one word', { kind: 'word' }, { due: 0, sdc: 0 }),
  peerCase('one chip', chip, { due: 0, sdc: 0 }),
  peerCase('a chip and a bit', [chip, bit], { due: 0.8824, sdc: 0.0589 }),
  peerCase('two chips', [chip, chip], { due: 0.9447, sdc: 2.4e-5 }),
  // These depend on the field, so the values are our construction's; DRAM_FAULT_SIM's gives 0.2260 and 0.0100.
  enumerated('Chipkill on a line, two bits', { layout: 'ddr4-x4', pattern: [bit, bit] }, 'chipkill-18', {
    due: [0.22106, 5e-6],
    sdc: [0.01505, 5e-6],
  }),
  twoDeadChips('chipkill-10', 5.27e-12),
  twoDeadChips('pin-40', 4.39e-10),
  ...modernPatterns,
];
