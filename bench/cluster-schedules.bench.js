// Seeded schedules of faults, on loopback. Each must end in the local run's bytes, with no process ending unasked.
// `node bench/cluster-schedules.bench.js FIRST COUNT` runs only some. A seed fixes the faults, but not their timing.
// BENCH_LANES clusters run side by side. BENCH_NODES and BENCH_NATS_SERVERS list programs, as PATH does, for them to use.
import { delimiter } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { seededRandom } from '../dist/shared/random/keys.js';
import { expectLocalBytes, probeCampaign } from '../test/support/probe.js';
import { FAULTS, FaultyCluster } from './cluster-faults.js';
import { report } from './harness.js';

const [first = 0, count = 200] = process.argv.slice(2).map(Number);
/** A schedule mostly waits. */
const LANES = Number(process.env.BENCH_LANES ?? 4);
const [NODES, NATS_SERVERS] = ['BENCH_NODES', 'BENCH_NATS_SERVERS'].map(
  (name) => process.env[name]?.split(delimiter) ?? [undefined],
);
const FAULTS_PER_SCHEDULE = 3;
const SCHEDULE_SECONDS = 300;

const seeds = Array.from({ length: count }, (_, index) => first + index);
const struck = Object.fromEntries(Object.keys(FAULTS).map((name) => [name, 0]));
const totals = {
  passed: 0,
  endedUnasked: 0,
  leaderless: 0,
  'worker shut out': 0,
  'worker quarantined': 0,
  'shard straggles': 0,
};

async function runSchedule(faulty, seed, applied, signal) {
  const { cluster } = faulty;
  const random = seededRandom(`schedule ${seed}`);
  const poll = async (isMet) => {
    for (let status; ; await setTimeout(400, undefined, { signal })) {
      // A coordinator that is frozen or starting may drop a call.
      status = await cluster.client.list().catch(() => undefined);
      const { state, reason, trials } = status?.campaigns.find((campaign) => campaign.id === id) ?? {};
      if (state === 'failed') throw new Error(reason);
      if (status && isMet({ ...status, trials })) return trials;
    }
  };
  // It cannot end by itself, so every fault strikes while it runs. It is given its real stop afterwards.
  const endless = probeCampaign(
    `${seed}`,
    { from: 0, pace: 200 },
    { metrics: ['excess', 'failure'], stop: { trials: 1e9 } },
  );
  await faulty.awaitQueue();
  const id = await cluster.submit(endless);
  // Whatever befell them before, all workers take shards again.
  const idle = new Set(faulty.workers.map(({ name }) => name));
  await poll(({ workers }) => {
    for (const { name, shards, health } of workers) if (shards > 0 && health === 'healthy') idle.delete(name);
    return idle.size === 0;
  });

  const names = Object.keys(FAULTS);
  let trials;
  while (applied.length < FAULTS_PER_SCHEDULE) {
    const [name] = names.splice(random.below(names.length), 1);
    applied.push(name);
    await FAULTS[name](faulty, random);
    struck[name]++;
    // Half of the faults come before the cluster has got over the last.
    const before = await poll(() => true);
    const awaited = random.below(2) * 64 * (1 + random.below(6));
    trials = await poll((status) => status.trials >= before + awaited || status.trials < before);
  }
  const stop = random.below(2)
    ? { trials: 128 * Math.ceil(trials / 256 + 2) }
    : { metric: 'excess', relativeError: 0.1 + 0.1 * random.uniform() };
  await cluster.client.extend(id, stop);
  await expectLocalBytes(cluster, id, { ...endless, stop });
  await faulty.cure();
  await cluster.client.delete(id);
  if (faulty.endedUnasked.length > 0) throw new Error('a process ended unasked');
}

async function retire(faulty) {
  for (const { child, stderr } of faulty.endedUnasked) {
    totals.endedUnasked++;
    const ending = `status ${child.exitCode} and signal ${child.signalCode}`;
    console.log(`  ${child.spawnargs.join(' ')} ENDED UNASKED, with ${ending}, after:\n${stderr.slice(-8000)}`);
  }
  totals.leaderless += faulty.leaderless;
  for (const { msg } of faulty.cluster.processes.flatMap(({ log }) => log)) if (msg in totals) totals[msg]++;
  await faulty.close();
}

async function runLane(_, lane) {
  const programs = {
    node: NODES[lane % NODES.length],
    nats: NATS_SERVERS[Math.floor(lane / NODES.length) % NATS_SERVERS.length],
  };
  let passed = 0;
  let faulty;
  for (let seed; (seed = seeds.shift()) !== undefined;) {
    faulty ??= await FaultyCluster.start(programs);
    const [applied, over] = [[], new AbortController()];
    const late = setTimeout(1000 * SCHEDULE_SECONDS, undefined, over).then(() =>
      Promise.reject(new Error('it stalled')),
    );
    try {
      await Promise.race([runSchedule(faulty, seed, applied, over.signal), late]);
      passed++;
      if (++totals.passed % 10 === 0) console.log(`  ${totals.passed} so far`);
    } catch (error) {
      console.log(`  schedule ${seed} (${applied.join('; ')}) FAILED: ${error.message.slice(0, 1000)}`);
      const status = faulty.cluster.client.list().catch(String);
      console.log(JSON.stringify({ programs, status: await Promise.race([status, setTimeout(5000, 'no answer')]) }));
      console.log(faulty.cluster.coordinator.stderr.slice(-5000));
      for (const { name, stderr } of faulty.workers) console.log(`${name}:`, stderr.slice(-1500));
      for (const [name, { log }] of Object.entries(faulty.servers)) console.log(`NATS ${name}:`, log().slice(-1500));
      await retire(faulty);
      faulty = undefined;
    } finally {
      over.abort();
    }
  }
  if (faulty) await retire(faulty);
  console.log(`  lane ${lane} passed ${passed}, with ${JSON.stringify(programs)}`);
}

await Promise.all(Array.from({ length: LANES }, runLane));
report("schedules that ended in the local run's bytes", totals.passed, `of ${count}`, { atLeast: count });
report('processes that ended unasked', totals.endedUnasked, 'processes', { atMost: 0 });
report(
  `the rarest of ${Object.keys(FAULTS).length} kinds of fault struck`,
  Math.min(...Object.values(struck)),
  'times',
);
report('NATS was left with no leader', totals.leaderless, 'times');
report('workers shut out', totals['worker shut out'], 'workers');
report('quarantines', totals['worker quarantined'], 'times');
report('stragglers run again', totals['shard straggles'], 'shards');
process.exit();
