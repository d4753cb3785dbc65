import { openWorkload, workloadSchema } from '../../dist/models/parts/traces/workload.js';
import { check } from '../../dist/shared/campaign/check.js';
import { seededRandom } from '../../dist/shared/random/keys.js';

/** A workload whose files are in memory, and arrive in chunks of `chunkBytes`. */
export function workloadOf(settings, { files = {}, chunkBytes = 1 << 20, seed = 1, readings, ...use }: any = {}) {
  async function* read({ file }) {
    const bytes = Buffer.from(files[file]);
    for (let at = 0; at < bytes.length; at += chunkBytes) yield bytes.subarray(at, at + chunkBytes);
  }
  const point = {
    read,
    reportReading: (file, reading) => readings?.add(file, reading),
    random: (purpose) => seededRandom(`${seed} ${purpose}`),
  };
  return openWorkload(check(workloadSchema, settings, []), point, { drives: 'core', ...use });
}

/** Every access as an object. */
export async function accessesOf(workload) {
  const accesses: any[] = [];
  const summary = await workload.replay(({ count, warmup, op, line, offset, size, time, core, pc, data, oldData }) => {
    const hex = (bytes, at) => Buffer.from(bytes.subarray(64 * at, 64 * at + 64)).toString('hex');
    for (let at = 0; at < count; at++) {
      accesses.push({
        ...{ op: 'RWF'[op[at]], line: line[at], offset: offset[at], size: size[at] },
        ...{ time: time[at], core: core[at], pc: pc[at], warmup },
        ...(data.length > 0 && { data: hex(data, at), oldData: hex(oldData, at) }),
      });
    }
  });
  return { accesses, summary, workload, brief: accesses.map(({ op, line }) => `${op}${line}`).join(' ') };
}

export async function readTrace(content, settings = {}, options = {}) {
  const files = { 'app.trace': content };
  return accessesOf(await workloadOf({ kind: 'trace', file: 'app.trace', ...settings }, { files, ...options }));
}
