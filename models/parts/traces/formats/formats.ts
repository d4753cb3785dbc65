/** The table of trace formats. */
import { din, xdin } from './dinero.js';
import { dramsim3 } from './dramsim3.js';
import type { Format } from './format.js';
import { gem5Debug, gem5Packet } from './gem5.js';
import { lackey } from './lackey.js';
import { nvmain } from './nvmain.js';
import { ramulator2, ramulatorCpu, ramulatorMemory } from './ramulator.js';
import { usimm } from './usimm.js';

export const FORMATS = {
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
} satisfies Record<string, Format>;

export type FormatName = keyof typeof FORMATS;

export const FORMAT_NAMES = Object.keys(FORMATS) as FormatName[];
