/** Speeds are per CPU-second, so that another process on the machine moves them little. */
import { spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const MAIN = fileURLToPath(new URL('../dist/cli/main.js', import.meta.url));
const USAGE = new URL('usage.js', import.meta.url).href;

export const scratch = mkdtempSync(join(tmpdir(), 'faultline-bench-'));
process.on('exit', () => rmSync(scratch, { recursive: true, force: true }));

export async function cpuSeconds(work) {
  const before = process.cpuUsage();
  await work();
  const { user, system } = process.cpuUsage(before);
  return (user + system) / 1e6;
}

/** Runs a campaign through the whole command line, start-up and store included. */
export function runCli(campaign, { threads = 1, args = [] } = {}) {
  const folder = mkdtempSync(join(scratch, 'run-'));
  const file = typeof campaign === 'string' ? campaign : join(folder, 'campaign.json');
  if (file !== campaign) writeFileSync(file, JSON.stringify(campaign));
  const usage = join(folder, 'usage.json');
  const started = performance.now();
  const { status, stdout, stderr } = spawnSync(
    process.execPath,
    ['--import', USAGE, MAIN, 'run', file, '--format', 'json', '--threads', String(threads), ...args],
    { cwd: folder, encoding: 'utf8', maxBuffer: 2 ** 30, env: { ...process.env, BENCH_USAGE_FILE: usage } },
  );
  const wall = (performance.now() - started) / 1000;
  if (status !== 0) throw new Error(stderr);
  const { userCPUTime, systemCPUTime, maxRSS } = JSON.parse(readFileSync(usage, 'utf8'));
  return {
    result: JSON.parse(stdout),
    wall,
    cpu: (userCPUTime + systemCPUTime) / 1e6,
    megabytes: (maxRSS * 1024) / 1e6,
  };
}

/** Prints one figure, and whether it meets `atLeast` or `atMost`. */
export function report(figure, value, unit, { atLeast = -Infinity, atMost = Infinity } = {}) {
  const show = (number) => Number(number.toPrecision(3)).toLocaleString('en-US', { maximumSignificantDigits: 3 });
  const limits = [
    atLeast > -Infinity && `at least ${show(atLeast)}`,
    atMost < Infinity && `at most ${show(atMost)}`,
  ].filter(Boolean);
  const met = value >= atLeast && value <= atMost;
  console.log(
    `  ${figure}: ${show(value)} ${unit}${limits.length > 0 ? ` (${limits.join(', ')}: ${met ? 'met' : 'NOT MET'})` : ''}`,
  );
  if (!met) process.exitCode = 1;
}

/** A shared machine's speed drifts, so wall-clock ratios are taken in several alternating pairs. */
export function median(values) {
  return values.toSorted((a, b) => a - b)[values.length >> 1];
}
