/** The table of trace formats. */
import { champsim, champsimCloudsuite } from './champsim.js';
import { columns } from './columns.js';
import { din, xdin } from './dinero.js';
import { dramsim3 } from './dramsim3.js';
import { dramsys } from './dramsys.js';
import type { Format } from './format.js';
import { gem5Debug, gem5Packet } from './gem5.js';
import { lackey } from './lackey.js';
import { nvmain } from './nvmain.js';
import { pin } from './pin.js';
import { plain } from './plain.js';
import { ramulator2, ramulator2Vector, ramulatorCpu, ramulatorMemory } from './ramulator.js';
import { usimm } from './usimm.js';

const TABLE = {
  nvmain,
  'ramulator-mem': ramulatorMemory,
  'ramulator-cpu': ramulatorCpu,
  ramulator2,
  dramsim3,
  usimm,
  din,
  xdin,
  lackey,
  'gem5-packet': gem5Packet,
  'gem5-debug': gem5Debug,
  'ramulator2-vector': ramulator2Vector,
  dramsys,
  pin,
  plain,
  columns,
  champsim,
  'champsim-cloudsuite': champsimCloudsuite,
} satisfies Record<string, Format>;

export type FormatName = keyof typeof TABLE;

export const FORMATS: Readonly<Record<FormatName, Format>> = TABLE;

export const FORMAT_NAMES = Object.keys(FORMATS) as FormatName[];
