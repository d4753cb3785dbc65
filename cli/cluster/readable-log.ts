import { levels, pino } from 'pino';
import { printable } from '../../report/text.js';
import type { Logger } from '../../shared/log.js';
import { DEFAULT_COORDINATOR } from '../../shared/wire/address.js';
import { countOf } from './describe.js';

interface Entry {
  level: number;
  msg: string;
  address?: string;
  page?: string;
  worker?: string;
  process?: string;
  threads?: number;
  campaign?: string;
  name?: string;
  trials?: number;
  reason?: string;
}

/** The routine events that are worth a line. Every warning gets one too. */
const LINES: Record<string, ((entry: Entry) => string) | undefined> = {
  listening: ({ address, page }) =>
    `The cluster is at ${address}. Ctrl-C stops it, and keeps its campaigns.\n` +
    (page ? `Watch it in a browser at ${page}\n` : '') +
    `In another terminal: faultline submit FILE${address === DEFAULT_COORDINATOR ? '' : ` --coordinator ${address}`}`,
  'worker joined': ({ worker, threads = 0 }) => `Worker ${worker} joined, with ${countOf(threads, 'thread')}.`,
  'campaign started': ({ campaign, name }) => `Campaign ${campaign} (${name}) started.`,
  'campaign complete': ({ campaign, trials = 0 }) =>
    `Campaign ${campaign} is complete, with ${countOf(trials, 'trial')}: faultline results ${campaign}`,
  'campaign cancelled': ({ campaign }) => `Campaign ${campaign} was cancelled.`,
};

/** A log for a person at a terminal. */
export function readableLog(stream: { write(text: string): unknown }): Logger {
  const write = (json: string): void => {
    const entry = JSON.parse(json, (_, value: unknown) =>
      typeof value === 'string' ? printable(value) : value,
    ) as Entry;
    const line = LINES[entry.msg]?.(entry) ?? (entry.level >= levels.values.warn ? warningOf(entry) : undefined);
    if (line) stream.write(`${line}\n`);
  };
  return pino({ level: 'info' }, { write });
}

function warningOf({ msg, worker, process, campaign, reason }: Entry): string {
  const subject = worker ?? process ?? campaign;
  return `Warning: ${msg}${subject ? ` (${subject})` : ''}${reason ? `: ${reason}` : ''}`;
}
