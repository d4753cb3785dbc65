import { spawnSync } from 'node:child_process';
import { closeSync, openSync, rmSync, writeSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { Cache } from '../dist/models/parts/cache/cache.js';
import { openWorkload, workloadSchema } from '../dist/models/parts/traces/workload.js';
import { seededRandom } from '../dist/shared/random/keys.js';
import { cpuSeconds, report, runCli, scratch } from './harness.js';

const CHUNK_BYTES = 1 << 20;
const random = seededRandom('traces');
const address = () => 0x7f0000000000 + 8 * random.below(random.below(10) < 9 ? 2 ** 11 : 2 ** 23);
const hex = () => address().toString(16);
const pick = (...choices) => choices[random.below(choices.length)];
const data = 'c0ffee42'.repeat(16);

const LINES = {
  'ramulator-mem': () => `0x${hex()} ${pick('R', 'W')}`,
  'ramulator-cpu': () => `${random.below(100)} ${address()}${pick('', '', ` ${address()}`)}`,
  ramulator2: () => `${pick('LD', 'ST')} ${address()}`,
  dramsim3: (index) => `0x${hex()} ${pick('READ', 'WRITE')} ${10 * index}`,
  usimm: () => `${random.below(100)} ${pick(`R 0x${hex()} 0x401ab7`, `W 0x${hex()}`)}`,
  din: () => `${pick(0, 1, 2)} ${hex()}`,
  xdin: () => `${pick('r', 'w', 'i')} ${hex()} 8`,
  lackey: (index) =>
    index % 4 < 3 ? `I  0${(0x4010000 + 4 * (index % 4096)).toString(16)},4` : ` ${pick('L', 'S', 'M')} ${hex()},8`,
  'gem5-packet': (index) => `${pick('r', 'w')},${address()},8,256,${500 * index}`,
  'gem5-debug': (index) =>
    `${500 * index}: system.mem_ctrl: ${pick('Read', 'Write')} from cpu.data of size 8 on address 0x${hex()} C`,
  nvmain: (index) => `${10 * index} ${pick('R', 'W')} 0x${hex()} ${data} 0`,
};

function sample(format, lines) {
  return Buffer.from(Array.from({ length: lines }, (_, index) => `${LINES[format](index)}\n`).join(''));
}

/** The whole way from bytes to a model's batches. */
async function linesPerSecond(format, bytes, lines, passes) {
  async function* read() {
    for (let at = 0; at < bytes.length; at += CHUNK_BYTES) yield bytes.subarray(at, at + CHUNK_BYTES);
  }
  const settings = workloadSchema.parse({ kind: 'trace', file: format, format, filter: 'none', passes });
  const workload = await openWorkload(settings, { read, reportReading() {} }, { drives: 'core' });
  return (lines * passes) / (await cpuSeconds(() => workload.replay(() => undefined)));
}

const SAMPLE_LINES = 200_000;
for (const format of Object.keys(LINES)) {
  const bytes = sample(format, SAMPLE_LINES);
  const speed = await linesPerSecond(format, bytes, SAMPLE_LINES, 20);
  report(`${format}, ${Math.round(bytes.length / SAMPLE_LINES)} B a line`, speed, 'lines/s', { atLeast: 5e6 });
}
const lackey = sample('lackey', SAMPLE_LINES);
report('lackey through gzip', await linesPerSecond('lackey', gzipSync(lackey), SAMPLE_LINES, 20), 'lines/s', {
  atLeast: 5e6,
});

const champsim = Buffer.alloc(64 * SAMPLE_LINES);
for (let record = 0; record < SAMPLE_LINES; record++) {
  champsim.writeUInt32LE(0x401000 + 4 * (record % 4096), 64 * record);
  if (random.below(10) < 4) champsim.writeBigUInt64LE(BigInt(address()), 64 * record + pick(16, 32, 32));
}
report('champsim', await linesPerSecond('champsim', champsim, SAMPLE_LINES, 20), 'records/s', { atLeast: 2e6 });
for (const command of ['xz', 'zstd', 'bzip2']) {
  const { stdout, status } = spawnSync(command, ['-3c'], { input: champsim, maxBuffer: champsim.length });
  if (status === 0)
    report(`champsim through ${command}`, await linesPerSecond('champsim', stdout, SAMPLE_LINES, 3), 'records/s');
}

for (const [sets, ways] of [
  [2048, 8],
  [8192, 16],
]) {
  const cache = new Cache(sets, ways);
  const lines = Float64Array.from({ length: 2 ** 21 }, () =>
    random.below(random.below(10) < 7 ? (sets * ways) / 4 : 2 ** 24),
  );
  const passes = 10;
  const seconds = await cpuSeconds(() => {
    for (let pass = 0; pass < passes; pass++) play(cache, lines);
  });
  const missed = Math.round((100 * cache.misses) / (passes * lines.length));
  report(
    `LRU cache, ${sets} sets of ${ways} ways, ${missed}% misses`,
    (passes * lines.length) / seconds,
    'accesses/s',
    { atLeast: 2e7 },
  );
}

function play(cache, lines) {
  for (let at = 0; at < lines.length; at++) cache.access(lines[at], at % 3 === 0);
}

const big = join(scratch, 'big.lackey');
const file = openSync(big, 'w');
for (let written = 0; written < 1e9;) written += writeSync(file, lackey);
closeSync(file);
const { result, cpu, megabytes } = runCli({
  model: 'nvm-cache',
  params: { workload: { kind: 'trace', file: big } },
  schemes: [{ name: 'lru' }],
  metrics: ['arrayWrites'],
});
rmSync(big);
report('1 GB lackey trace through an L1 and nvm-cache, peak memory', megabytes, 'MB', { atMost: 300 });
report('the same, hashing included', result.points[0].details.workload.records / cpu, 'records/s');
