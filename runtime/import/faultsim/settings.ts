/** What a FaultSim file asks for, in the original dialect or that of Jaulmes' fork. */
import { MODES, RATE_TABLES, type ModeRates, type RateTable } from '../../../models/parts/dram/rates.js';
import type { Ini } from './ini.js';

const MOST_SECONDS = Number.MAX_SAFE_INTEGER;
const UNIFORM_BIT_FIT = 33.05;

export interface Ecc {
  readonly symbol: 'none' | 'device' | 'bit';
  readonly corrects: number;
  readonly detects: number;
}

export interface Settings {
  readonly isFork: boolean;
  readonly seconds: number;
  readonly scrubSeconds: number;
  readonly trials: number;
  readonly stopsAtFirstFailure: boolean;
  readonly isStepped: boolean;
  readonly geometry: Readonly<Record<'ranks' | 'devices' | 'width' | 'banks' | 'rows' | 'columns', number>>;
  readonly rates: 'jaguar' | RateTable;
  readonly scale: number;
  readonly bitScale: number;
  readonly ecc: Ecc;
  readonly onDieEcc: boolean;
  /** Only the fork's device symbols depend on it. */
  readonly blockBits: number;
}

const NO_ECC: Ecc = { symbol: 'none', corrects: 0, detects: 0 };

/** By repairmode. */
const NUMBERED_CODES: readonly Ecc[] = [
  NO_ECC,
  { symbol: 'device', corrects: 1, detects: 2 },
  { symbol: 'device', corrects: 2, detects: 4 },
  { symbol: 'bit', corrects: 1, detects: 2 },
  { symbol: 'bit', corrects: 3, detects: 4 },
  { symbol: 'bit', corrects: 6, detects: 7 },
];

/** Only the keys that can change a DIMM's result are required. */
export function readSettings(ini: Ini): Settings {
  if (ini.choice('Org.organization', { 0: false, 1: true, dimm: false, stack: true }))
    ini.refuse(
      'Org.organization',
      "3D stacks are not imported, since FaultSim's own answers for them are wrong: its event mode ignores TSVs, TSV state survives between trials, TSV persistence is swapped, and its ChipKill drops a fault's extent. Use preset: hbm2e or hbm3, and write a TSV fault as a class of one pin, all beats and every address",
    );
  if (ini.has('ECC.sw_tol') && ini.numbers('ECC.sw_tol').some((share) => share > 0))
    ini.refuse('ECC.sw_tol', 'software tolerance is not modelled; set it to 0');
  const isFork = /[a-z]/i.test(ini.text('ECC.repairmode'));
  const bitScale = ini.has('Fault.scf_factor') ? ini.number('Fault.scf_factor') : 1;
  return {
    isFork,
    seconds: ini.whole('Sim.max_s', 1, MOST_SECONDS),
    scrubSeconds: ini.whole('Sim.scrub_s', 1, MOST_SECONDS),
    trials: ini.whole('Sim.n_sims', 1, 1e15),
    stopsAtFirstFailure: ini.has('Sim.continue_running') && !ini.flag('Sim.continue_running'),
    isStepped: ini.has('Sim.sim_mode') && ini.whole('Sim.sim_mode', 1, 2) === 1,
    geometry: {
      ranks: ini.whole('Org.ranks', 1, 16),
      devices: ini.whole('Org.chips_per_rank', 1, 255),
      width: ini.whole('Org.chip_bus_bits', 1, 32),
      banks: ini.whole('Org.banks', 1, 32),
      rows: ini.whole('Org.rows', 1, 2 ** 24),
      columns: ini.whole('Org.cols', 1, 2 ** 16),
    },
    rates: readRates(ini, bitScale),
    scale: ini.number('Fault.fit_factor'),
    bitScale,
    ...(isFork ? readNamedCode(ini) : { ecc: NUMBERED_CODES[ini.whole('ECC.repairmode', 0, 5)], onDieEcc: false }),
    blockBits: isFork && ini.has('Org.data_block_bits') ? ini.whole('Org.data_block_bits', 1, 2 ** 16) : 512,
  };
}

function readRates(ini: Ini, bitScale: number): Settings['rates'] {
  const names = { 0: 'bit', 1: 'jaguar', uniformbit: 'bit', jaguar: 'jaguar', manual: 'manual' } as const;
  const mode = ini.choice('Fault.faultmode', names);
  const isOn = { transient: ini.flag('Fault.enable_transient'), permanent: ini.flag('Fault.enable_permanent') };
  if (mode === 'jaguar' && isOn.transient && isOn.permanent && bitScale === 1) return 'jaguar';
  const ratesOf = (persistence: keyof RateTable): ModeRates => {
    if (!isOn[persistence]) return {};
    const rates =
      mode === 'manual'
        ? readManualRates(ini, `Fault.fit_${persistence}`)
        : { bit: { bit: UNIFORM_BIT_FIT }, jaguar: RATE_TABLES.jaguar[persistence] }[mode];
    return { ...rates, bit: Number(((rates.bit ?? 0) * bitScale).toPrecision(15)) };
  };
  return { transient: ratesOf('transient'), permanent: ratesOf('permanent') };
}

function readManualRates(ini: Ini, key: string): ModeRates {
  const rates = ini.numbers(key);
  if (rates.length !== MODES.length) ini.refuse(key, `expected ${MODES.length} rates: ${MODES.join(', ')}`);
  return Object.fromEntries(MODES.map((mode, index) => [mode, rates[index]]));
}

function readNamedCode(ini: Ini): Pick<Settings, 'ecc' | 'onDieEcc'> {
  const words = ini
    .text('ECC.repairmode')
    .toUpperCase()
    .replace(/[^A-Z\d]/g, '');
  const onDieEcc = /^IECC|IECC$/.test(words);
  const outer = words.replace(/^IECC|IECC$/, '') || 'NONE';
  if (outer === 'RAID' || outer === 'VECC')
    ini.refuse('ECC.repairmode', `${outer} is not modelled; use none, BCH or DDC`);
  if (!['NONE', 'BCH', 'DDC'].includes(outer))
    ini.refuse('ECC.repairmode', 'expected 0 to 5, or none, BCH, DDC, IECC, IECC + BCH or IECC + DDC');
  for (const [key, bits] of onDieEcc ? Object.entries({ 'ECC.iecc.dataword': 128, 'ECC.iecc.codeword': 136 }) : []) {
    if (ini.number(key) !== bits)
      ini.refuse(key, 'the only IECC that is modelled has dataword = 128 and codeword = 136');
  }
  if (outer === 'NONE') return { ecc: NO_ECC, onDieEcc };
  // The fork's own SEC-DED file leaves both counts out.
  const corrects = ini.has('ECC.correct') ? ini.whole('ECC.correct', 1, 16) : 1;
  const usual = outer === 'BCH' ? corrects + 1 : 2 * corrects;
  const detects = ini.has('ECC.detect') ? ini.whole('ECC.detect', corrects, 255) : usual;
  return { ecc: { symbol: outer === 'BCH' ? 'bit' : 'device', corrects, detects }, onDieEcc };
}
