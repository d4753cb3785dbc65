/** The scripts of deploy/ under a real Slurm: `npm run test:slurm`. */
import { execFile } from 'node:child_process';
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { promisify } from 'node:util';
import { expect, onTestFinished, test } from 'vitest';
import { MAIN, ROOT, scratch } from '../support/cli.js';
import { PROBE, until } from '../support/cluster.js';
import { localResult, probeCampaign } from '../support/probe.js';

const ENDED = /^(COMPLETED|FAILED|CANCELLED|PREEMPTED|TIMEOUT|NODE_FAIL)$/;

const campaignOf = (trials, rest = {}) => probeCampaign('slurm', {}, { stop: { trials }, ...rest });
const localBytes = async (campaign) => `${JSON.stringify(await localResult(campaign), null, 2)}\n`;

/** A user's folder, with `faultline` on the PATH. Every campaign stalls part-way until `release` is called. */
class User {
  folder = scratch({ 'hold-slurm': '' });
  env: Record<string, string | undefined> = {
    PATH: `${this.folder}/bin:${process.env.PATH}`,
    HOME: this.folder,
    SLURM_CONF: process.env.SLURM_CONF,
    NATS_SERVER_BIN: process.env.NATS_SERVER_BIN,
    FAULTLINE_PLUGIN: PROBE,
    PROBE_HOOKS: this.folder,
  };

  constructor() {
    mkdirSync(join(this.folder, 'bin'));
    const launcher = `#!/bin/sh\nexec '${process.execPath}' '${MAIN}' "$@"\n`;
    writeFileSync(join(this.folder, 'bin/faultline'), launcher, { mode: 0o755 });
    onTestFinished(async ({ task }) => {
      await this.run('scancel', '--user=root');
      await until(async () => !(await this.run('squeue', '--noheader')));
      if (task.result?.state === 'fail') for (const name of this.files('slurm-')) console.log(name, this.read(name));
    });
  }

  async run(program, ...args) {
    return (await promisify(execFile)(program, args, { cwd: this.folder, env: this.env })).stdout;
  }

  read = (file) => (existsSync(join(this.folder, file)) ? readFileSync(join(this.folder, file), 'utf8') : '');
  files = (prefix) => readdirSync(this.folder).filter((name) => name.startsWith(prefix));
  log = (job) => this.read(`slurm-${job}.out`);
  stalled = (processes) => until(() => this.files('held-').length >= processes);
  release = () => rmSync(join(this.folder, 'hold-slurm'));

  async sbatch(options, script, campaign, ...args) {
    writeFileSync(join(this.folder, 'campaign.json'), JSON.stringify(campaign));
    const command = [join(ROOT, 'deploy', script), 'campaign.json', 'out', ...args];
    return (await this.run('sbatch', '--parsable', ...options, ...command)).trim();
  }

  /** The job's fields, once its state matches. */
  reaches(job, state) {
    return until(async () => {
      await setTimeout(400);
      const text = await this.run('scontrol', 'show', 'job', job);
      const fields = Object.fromEntries([...text.matchAll(/(\w+)=(\S*)/g)].map(([, key, value]) => [key, value]));
      return state.test(fields.JobState) && fields;
    });
  }

  /** Takes both nodes for a moment, and lets the jobs that were there start again without Slurm's usual pause. */
  async preempt(...jobs) {
    // Slurm refuses a job that starts again in the very second in which it was stopped.
    const options = ['--parsable', '--partition=urgent', '--nodes=2', '--exclusive', '--wrap=sleep 2'];
    await this.reaches((await this.run('sbatch', ...options)).trim(), ENDED);
    this.release();
    for (const job of jobs) {
      expect(await this.reaches(job, /./)).toMatchObject({ JobState: 'PENDING', Restarts: '1' });
      await this.run('scontrol', 'update', `JobId=${job}`, 'StartTime=now');
    }
  }
}

test('one job has one worker on each node, whatever its tasks, and is requeued when pre-empted', async () => {
  const [user, campaign] = [new User(), campaignOf(2048)];
  // Or the first worker to join could take every shard.
  user.env.FAULTLINE_THREADS = '1';
  const job = await user.sbatch(['--nodes=2', '--ntasks=4'], 'slurm.sbatch', campaign);
  // A worker holds a shard only if it reaches NATS too, so n2 finds both, although n1 calls itself 127.0.1.1.
  await user.stalled(2);
  expect(await user.run('scontrol', 'show', 'step', `${job}.0`)).toMatch(/Nodes=2 CPUs=4 Tasks=2 /);
  const workers = new Set(user.log(job).match(/(?<="worker":")n\d:\d+/g));
  expect([...workers].map((name) => name.split(':')[0]).sort()).toEqual(['n1', 'n2']);

  await user.preempt(job);
  expect(await user.reaches(job, ENDED)).toMatchObject({ JobState: 'COMPLETED', Restarts: '1' });
  expect(user.read('out/result.json')).toBe(await localBytes(campaign));
  expect(new Set(user.log(job).match(/"campaign":"\w+"/g)).size).toBe(1);
  expect(existsSync(join(user.folder, 'out/run/run.sqlite'))).toBe(true);
});

test('a job that is pre-empted before it has workers does not use up the grace time', async () => {
  const user = new User();
  writeFileSync(join(user.folder, 'stall-slurm'), '');
  const job = await user.sbatch([], 'slurm.sbatch', probeCampaign('slurm', { slowCheck: true }));
  await until(() => user.files('checking-').length > 0);
  await user.preempt(job);
  expect(user.log(job)).toContain('pre-empted; the job goes back into the queue');
});

test('a used folder goes on after the time limit, to a new stop, but refuses another campaign', async () => {
  const user = new User();
  const stopped = await user.sbatch([], 'slurm.sbatch', campaignOf(1024));
  await user.stalled(1);
  // The signal that the script asks for ahead of the limit.
  await user.run('scancel', '--batch', '--signal=TERM', stopped);
  expect(await user.reaches(stopped, ENDED)).toMatchObject({ ExitCode: '130:0', Restarts: '0' });
  user.release();

  const resumed = await user.sbatch([], 'slurm.sbatch', campaignOf(1024), '--trials', '2048');
  expect(await user.reaches(resumed, ENDED)).toMatchObject({ JobState: 'COMPLETED' });
  const bytes = await localBytes(campaignOf(2048));
  expect(user.read('out/result.json')).toBe(bytes);

  const other = await user.sbatch([], 'slurm.sbatch', campaignOf(2048, { seed: 2 }));
  expect(await user.reaches(other, ENDED)).toMatchObject({ JobState: 'FAILED', ExitCode: '2:0' });
  expect(user.log(other)).toMatch(/is another campaign, "probe": they differ in "seed"/);
  expect(user.read('out/result.json')).toBe(bytes);
});

test('a job array, pre-empted and with one part run later, merges to the bytes of one run', async () => {
  const [user, campaign] = [new User(), campaignOf(1024, { sweep: { load: [1, 1.2, 1.4, 1.6] } })];
  const submit = (array) =>
    user.sbatch([`--array=${array}`], 'slurm-array.sbatch', campaign, '3', '--plugin', PROBE, '--log-level', 'info');
  const merge = () => user.run('sh', '-c', 'faultline merge out/part-* --out out/run --format json --no-report');
  const first = await submit('1,3');
  const tasks = [`${first}_1`, `${first}_3`];
  await user.stalled(2);
  await user.preempt(...tasks);
  for (const task of tasks) {
    expect(await user.reaches(task, ENDED)).toMatchObject({ JobState: 'COMPLETED', Restarts: '1' });
    expect(user.log(task)).toContain('"threads":1,');
  }
  await expect(merge()).rejects.toThrow(/missing or unfinished: 2\/3\./);

  expect(await user.reaches(`${await submit('2')}_2`, ENDED)).toMatchObject({ JobState: 'COMPLETED' });
  expect(await merge()).toBe(await localBytes(campaign));
});
