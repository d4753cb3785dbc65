// FaultSim's ChipKill job. FAULTSIM may name a FaultSim binary; without one, the yardstick is a loop that only draws
// the 252 exponentials that FaultSim draws in each trial.
import { spawnSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { seededRandom } from '../dist/shared/random/keys.js';
import { cpuSeconds, median, report, runCli, scratch } from './harness.js';

const YARDSTICK_TRIALS = 1e6;
const job = {
  model: 'dram-field',
  params: { rates: 'jaguar', extents: 'full', years: 7, dimms: 1, rows: 16384 },
  schemes: [{ name: 'chipkill', code: 'chipkill-18', scrub: '3h' }],
  metrics: ['ueProbability'],
};

function faultSimSeconds(binary) {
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
    Fault: { faultmode: 1, enable_permanent: 1, enable_transient: 1, enable_tsv: 0, fit_factor: 1, tsv_fit: 1 },
    ECC: { repairmode: 1 },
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
const yardstickRate = YARDSTICK_TRIALS / (FAULTSIM ? faultSimSeconds(FAULTSIM) : await cpuSeconds(drawOnly));
report(yardstick, yardstickRate, 'trials per CPU-second');

const plain = runCli({ ...job, estimator: 'plain', stop: { trials: 1e10 } });
report('plain', 1e10 / plain.cpu, 'trials per CPU-second');
report(`plain over ${yardstick}`, 1e10 / plain.cpu / yardstickRate, 'times', { atLeast: 250 });
report('memory at 1e10 trials', plain.megabytes, 'MB', { atMost: 300 });

// CPU time to reach the same standard error, which takes the yardstick p (1 - p) / stderr^2 trials.
const auto = runCli({ ...job, stop: { metric: 'ueProbability', relativeError: 0.001 } });
const { value, stderr } = auto.result.points[0].schemes.chipkill.ueProbability;
report('auto, to 0.1%', auto.cpu, 'CPU-seconds');
report(`${yardstick} over auto`, (value * (1 - value)) / stderr ** 2 / yardstickRate / auto.cpu, 'times the CPU', {
  atLeast: 50_000,
});

const pairs = [1, 2, 3, 4, 5].map(() =>
  [1, 2].map((threads) => runCli({ ...job, estimator: 'plain', stop: { trials: 1.5e10 } }, { threads })),
);
report('two threads over one, median of five', median(pairs.map(([one, two]) => one.wall / two.wall)), 'times', {
  atLeast: 1.8,
});
report('cores kept busy by two threads', median(pairs.map(([, two]) => two.cpu / two.wall)), 'cores');

const trivial = [1, 2, 3, 4, 5].map(() => runCli({ ...job, stop: { trials: 1000 } }, { threads: 2 }).wall);
report('a run of 1,000 trials, median of five', median(trivial), 's', { atMost: 0.5 });
