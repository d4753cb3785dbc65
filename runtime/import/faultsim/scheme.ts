/** FaultSim only counts bad symbols, so any real code with the same word and the same counts stands for its own. */
import { FAULTSIM_BINARY_GROUPS, FAULTSIM_SYMBOL_BITS } from '../../../models/dram/dram-field/quirks.js';
import { beatsOfBinaryWord } from '../../../models/parts/codes/binary-fit.js';
import { buildCode, codeSchema } from '../../../models/parts/codes/code.js';
import { formatDuration } from '../../../shared/campaign/quantities.js';
import type { Json } from '../../../shared/json.js';
import { range } from '../../../shared/numerics/arrays.js';
import { pow } from '../../../shared/numerics/power.js';
import type { Ini } from './ini.js';
import type { Settings } from './settings.js';

type Fields = Record<string, Json>;

export function schemeOf(settings: Settings, ini: Ini, withQuirks: boolean): Fields {
  const { ecc, onDieEcc, isFork, stopsAtFirstFailure } = settings;
  const common = { scrub: formatDuration(settings.scrubSeconds), ...(onDieEcc && { onDieEcc }) };
  if (ecc.symbol === 'none') return { name: onDieEcc ? 'on-die' : 'none', code: 'none', ...common };
  return {
    ...(ecc.symbol === 'bit' ? binaryCode(settings, ini) : deviceCode(settings, ini)),
    detect: ecc.detects,
    sdcModel: 'worstCase',
    ...common,
    ...(withQuirks && !isFork && { faultsimQuirks: stopsAtFirstFailure ? 'stopAtFirstUe' : true }),
  };
}

function deviceCode(
  { ecc: { corrects }, geometry: { devices, width }, isFork, blockBits }: Settings,
  ini: Ini,
): Fields {
  if (devices <= 2 * corrects)
    ini.refuse(
      'Org.chips_per_rank',
      `correcting ${corrects} takes ${2 * corrects} check chips, which leaves no data chip`,
    );
  if (width > 16) ini.refuse('Org.chip_bus_bits', 'ChipKill is modelled for chips of at most 16 bits');
  const ownBeats = Math.ceil(FAULTSIM_SYMBOL_BITS / width);
  const presets: Record<string, string | undefined> = { '18 1': 'chipkill-18', '36 2': 'double-chipkill-36' };
  const preset = ownBeats * width === 8 ? presets[`${devices} ${corrects}`] : undefined;
  // The fork's symbol is a data chip's whole share of a transfer.
  const forkBeats = blockBits / pow(2, Math.floor(Math.log2(devices))) / width;
  const beats = isFork ? ownBeats * Math.ceil(forkBeats / ownBeats) : ownBeats;
  return {
    name: ['chipkill', 'double-chipkill'][corrects - 1] ?? `chipkill-${corrects}`,
    code: preset ?? { kind: 'reed-solomon', n: devices, k: devices - 2 * corrects, symbolBits: ownBeats * width },
    ...(beats !== ownBeats && { beats }),
  };
}

function binaryCode({ ecc: { corrects, detects }, geometry: { devices, width } }: Settings, ini: Ini): Fields {
  const groupBits =
    FAULTSIM_BINARY_GROUPS[corrects] ?? ini.refuse('ECC.correct', "FaultSim's BCH corrects 1, 3 or 6 bits");
  const beats = Math.ceil(groupBits / width);
  const bits = beats * devices * width;
  const specOf = (dataBits: number): Fields =>
    corrects === 1 ? { kind: 'secded', dataBits } : { kind: 'bch', dataBits, t: corrects, extended: true };
  const fits = (dataBits: number): boolean =>
    beatsOfBinaryWord(buildCode(codeSchema.parse(specOf(dataBits)), [])?.length ?? 0, devices, width) === beats;
  const dataBits =
    [pow(2, Math.floor(Math.log2(bits))), ...range(bits).map((fewer) => bits - fewer)].find(fits) ??
    ini.refuse('Org.chips_per_rank', `no code that corrects ${corrects} fills a word of ${bits} bits`);
  const name = corrects === 1 ? 'secded' : `${corrects}ec${detects}ed`;
  return { name, code: corrects === 1 && dataBits === 64 ? 'secded-72' : specOf(dataBits) };
}
