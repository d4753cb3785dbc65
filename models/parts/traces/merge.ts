import { copyData, Records } from './records.js';

interface Lane {
  readonly core: number;
  readonly stream: AsyncIterator<Records>;
  records: Records;
  at: number;
}

/** One stream for each core, as one stream in order of time. The lower core goes first in a tie. */
export async function* mergeByTime(
  streams: readonly AsyncIterator<Records>[],
  withData: boolean,
): AsyncGenerator<Records> {
  const merged = new Records(withData);
  const lanes: Lane[] = [];
  try {
    for (const [core, stream] of streams.entries()) {
      const first = await stream.next();
      if (!first.done) lanes.push({ core, stream, records: first.value, at: 0 });
    }
    while (lanes.length > 0) {
      const spent = drain(lanes, merged);
      if (merged.full) {
        yield merged;
        merged.count = 0;
      }
      if (!spent) continue;
      const next = await spent.stream.next();
      if (next.done) lanes.splice(lanes.indexOf(spent), 1);
      else Object.assign(spent, { records: next.value, at: 0 });
    }
    if (merged.count > 0) yield merged;
  } finally {
    for (const stream of streams) await stream.return?.();
  }
}

/** Merges until the output is full or a lane is spent, and gives that lane. */
function drain(lanes: readonly Lane[], merged: Records): Lane | undefined {
  while (!merged.full) {
    let earliest = lanes[0];
    for (const lane of lanes) if (lane.records.time[lane.at] < earliest.records.time[earliest.at]) earliest = lane;
    const { records, core } = earliest;
    const at = earliest.at++;
    if (merged.withData) copyData(records, at, merged, merged.count);
    merged.add(
      records.op[at],
      records.high[at],
      records.low[at],
      records.size[at],
      records.time[at],
      core,
      records.pc[at],
    );
    if (earliest.at === records.count) return earliest;
  }
  return undefined;
}
