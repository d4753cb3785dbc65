// FaultSim's six jobs, the rarest events, repair and today's memory.
// FAULTSIM may name a FaultSim binary; without one, the yardstick is a loop that only draws
// the 252 exponentials that FaultSim draws in each trial.
import { spawnSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { seededRandom } from '../dist/shared/random/keys.js';
import { hardCampaigns } from '../test/support/hard-campaigns.js';
import { cpuSeconds, median, report, runCli, scratch } from './harness.js';

const YARDSTICK_TRIALS = 3e5;
/** With FaultSim's repairmode, and the plain trials that take a few seconds at 1 and at 10 times the rates. */
const CODES = [
  { code: 'none', repairmode: 0, trials: [2e9, 2e8] },
  { code: 'secded-72', repairmode: 3, trials: [2e9, 2e8] },
  { code: 'chipkill-18', repairmode: 1, trials: [1e10, 2e8] },
];
const job = {
  model: 'dram-field',
  params: { rates: 'jaguar', extents: 'full', years: 7, dimms: 1, rows: 16384 },
  schemes: [{ name: 'chipkill', code: 'chipkill-18', scrub: '3h' }],
  metrics: ['ueProbability'],
};

function faultSimSeconds(binary, repairmode, scale) {
  const cube = { cube_model: 0, cube_addr_dec_depth: 0, cube_ecc_tsv: 0, cube_redun_tsv: 0 };
  const sections = {
    Sim: {
      sim_mode: 2,
      interval_s: 3600,
      scrub_s: 3 * 3600,
      max_s: 7 * 8760 * 3600,
      n_sims: YARDSTICK_TRIALS,
      continue_running: 1,
      verbose: 0,
      debug: 0,
      output_bucket_s: 8760 * 3600,
    },
    Org: {
      organization: 0,
      chips_per_rank: 18,
      chip_bus_bits: 4,
      ranks: 1,
      banks: 8,
      rows: 16384,
      cols: 2048,
      data_block_bits: 512,
      ...cube,
    },
    Fault: { faultmode: 1, enable_permanent: 1, enable_transient: 1, enable_tsv: 0, fit_factor: scale, tsv_fit: 1 },
    ECC: { repairmode },
  };
  const lines = Object.entries(sections).flatMap(([name, keys]) => [
    `[${name}]`,
    ...Object.entries(keys).map((pair) => pair.join(' = ')),
  ]);
  writeFileSync(join(scratch, 'job.ini'), lines.join('\n'));
  const script = 'TIMEFORMAT="%U %S"; time "$0" --configfile "$1/job.ini" --outfile "$1/out.csv"';
  const { status, stderr } = spawnSync('bash', ['-c', script, binary, scratch], { encoding: 'utf8' });
  if (status !== 0) throw new Error(`FaultSim failed: ${stderr}`);
  const [user, system] = stderr.trim().split(/\s+/).slice(-2).map(Number);
  return user + system;
}

function drawOnly() {
  const random = seededRandom(1);
  let total = 0;
  for (let draw = 0; draw < 252 * YARDSTICK_TRIALS; draw++) total += random.exponential();
  return total;
}

const { FAULTSIM } = process.env;
const yardstick = FAULTSIM ? 'FaultSim' : 'the 252-draw loop';
const loopRate = FAULTSIM ? undefined : YARDSTICK_TRIALS / (await cpuSeconds(drawOnly));
const yardstickRate = (repairmode, scale) =>
  loopRate ?? YARDSTICK_TRIALS / faultSimSeconds(FAULTSIM, repairmode, scale);

const megabytes = [];
for (const { code, repairmode, trials } of CODES) {
  for (const [index, scale] of [1, 10].entries()) {
    // As `faultline import faultsim` writes it.
    const plain = runCli({
      ...job,
      params: { ...job.params, scale },
      schemes: [{ name: 'a', code, scrub: '3h', sdcModel: 'worstCase', ...(code !== 'none' && { detect: 2 }) }],
      metrics: ['ueProbability', 'sdcProbability'],
      estimator: 'plain',
      stop: { trials: trials[index] },
    });
    const [name, rate] = [`plain, ${code} at ${scale} times the rates`, trials[index] / plain.cpu];
    report(name, rate, 'trials per CPU-second');
    report(`${name}, over ${yardstick}`, rate / yardstickRate(repairmode, scale), 'times', { atLeast: 100 });
    megabytes.push(plain.megabytes);
  }
}
report('most memory', Math.max(...megabytes), 'MB', { atMost: 300 });

// Plain sampling reaches a relative half-width e in (1.96 / e)^2 (1 - p) / p trials.
const auto = runCli({ ...job, stop: { metric: 'ueProbability', relativeError: 0.001 } });
const { value } = auto.result.points[0].schemes.chipkill.ueProbability;
const yardstickSeconds = ((1.96 / 0.001) ** 2 * (1 - value)) / value / yardstickRate(1, 1);
report('auto, to 0.1%', auto.cpu, 'CPU-seconds');
report(`${yardstick} over auto`, yardstickSeconds / auto.cpu, 'times the CPU', { atLeast: 100_000 });

function reportStop(name, campaign) {
  const { result, cpu } = runCli(campaign);
  report(name, result.points[0].targetMet ? cpu : Infinity, 'CPU-seconds to its stop', { atMost: 3 });
}

for (const { name, campaign } of hardCampaigns) reportStop(name, campaign);
reportStop('examples/dram-repair.yaml', fileURLToPath(new URL('../examples/dram-repair.yaml', import.meta.url)));

const reedSolomon = (n, k) => ({ kind: 'reed-solomon', n, k });
const subchannel = { dimms: 1, subchannels: 1, ranks: 2 };
for (const [preset, params, scheme, trials] of [
  ['ddr5-10x4', subchannel, { code: 'chipkill-10' }, 1e10],
  ['ddr5-9x4', subchannel, { code: reedSolomon(18, 16), symbol: { pins: 2, beats: 4 } }, 1e9],
  [
    'hbm3',
    { width: 36, dimms: 1, ranks: 16 },
    { code: reedSolomon(36, 32), symbol: { pins: 1, beats: 8 }, onDieEcc: false },
    1e9,
  ],
  ['lpddr5', { dimms: 32 }, { code: 'none' }, 3e8],
]) {
  const campaign = {
    ...job,
    params: { preset, rates: 'jung-erez', years: 5, ...params },
    schemes: [{ name: 'a', scrub: '8h', verdict: 'drawn', ...scheme }],
  };
  reportStop(`${preset}, to 1%`, { ...campaign, stop: { relativeError: 0.01 } });
  const { cpu } = runCli({ ...campaign, estimator: 'plain', stop: { trials } });
  report(`${preset}, plain`, trials / cpu, 'trials per CPU-second');
}

const pairs = [1, 2, 3, 4, 5].map(() =>
  [1, 2].map((threads) => runCli({ ...job, estimator: 'plain', stop: { trials: 1.5e10 } }, { threads })),
);
report('two threads over one, median of five', median(pairs.map(([one, two]) => one.wall / two.wall)), 'times', {
  atLeast: 1.8,
});
report('cores kept busy by two threads', median(pairs.map(([, two]) => two.cpu / two.wall)), 'cores');
