/** What can be checked of deploy/ without Docker, Kubernetes or Slurm. */
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { Command } from 'commander';
import { expect, onTestFinished, test } from 'vitest';
import { parse, parseAllDocuments } from 'yaml';
import { addCoordinator } from '../../dist/cli/cluster/coordinator.js';
import { addWorker } from '../../dist/cli/cluster/worker.js';
import { MAIN, ROOT } from '../support/cli.js';
import { TestCluster, until } from '../support/cluster.js';
import { localResult, probeCampaign } from '../support/probe.js';

const read = (file) => readFileSync(join(ROOT, 'deploy', file), 'utf8');

/** The flags as the real command would take them, without running it. */
function flagsOf(args) {
  const program = new Command().exitOverride();
  addCoordinator(program);
  addWorker(program);
  let flags;
  for (const command of program.commands) command.action((given) => void (flags = given));
  program.parse(args, { from: 'user' });
  return flags;
}

const portOf = (address) => Number(address.split(':').at(-1));

test("the Compose file's workers find its coordinator and NATS, and nothing is published beyond loopback", () => {
  const { services } = parse(read('compose.yaml'), { merge: true });
  const { listen } = flagsOf(services.coordinator.command);
  const { coordinator } = flagsOf(services.worker.command.map((arg) => arg.replace(/\$\{\w+:-(.*)\}/, '$1')));
  expect(coordinator).toBe(`coordinator:${portOf(listen)}`);
  for (const { environment } of [services.coordinator, services.worker]) {
    expect(environment).toEqual({
      FAULTLINE_TOKEN: expect.stringContaining(':?'),
      FAULTLINE_NATS: expect.stringMatching(/@nats:4222$/),
    });
  }
  for (const port of Object.values<any>(services).flatMap(({ ports = [] }) => ports))
    expect(port).toMatch(/^127\.0\.0\.1:/);
});

test("the Kubernetes manifests' names, ports and flags fit together", () => {
  const objects = parse(read('kubernetes/kustomization.yaml')).resources.flatMap((file) =>
    parseAllDocuments(read(`kubernetes/${file}`)).map((document) => document.toJS()),
  );
  const pods = objects.flatMap(({ spec }) => spec.template ?? []);
  const containerOf = (app) => pods.find(({ metadata }) => metadata.labels.app === app).spec.containers[0];
  for (const { spec } of objects.filter(({ kind }) => kind === 'Service')) {
    expect(containerOf(spec.selector.app).ports.map(({ containerPort }) => containerPort)).toEqual(
      spec.ports.map(({ port }) => port),
    );
  }
  const [coordinator, worker] = [containerOf('faultline-coordinator'), containerOf('faultline-worker')];
  const port = portOf(flagsOf(coordinator.args).listen);
  expect([coordinator.startupProbe.grpc.port, coordinator.livenessProbe.grpc.port]).toEqual([port, port]);
  expect(flagsOf(worker.args)).toMatchObject({
    coordinator: `faultline-coordinator:${port}`,
    threads: Number(worker.resources.requests.cpu),
  });
  expect(worker.env).toEqual(coordinator.env);
});

test('the image holds everything that the package does', () => {
  const copied = [...read('Dockerfile').matchAll(/^COPY --from=build \/opt\/faultline\/(\S+)/gm)].map(
    ([, path]) => path,
  );
  const { files } = JSON.parse(read('../package.json'));
  expect(copied).toEqual(expect.arrayContaining([...files, 'package.json', 'node_modules']));
});

test('the Slurm script, with a stand-in for srun, goes on after a pre-emption', async () => {
  const cluster = await TestCluster.create();
  onTestFinished(() => cluster.close());
  const bin = join(cluster.folder, 'bin');
  mkdirSync(bin);
  const script = (name, body) => writeFileSync(join(bin, name), `#!/usr/bin/env bash\n${body}\n`, { mode: 0o755 });
  script('faultline', `exec '${process.execPath}' '${MAIN}' "$@"`);
  script('srun', 'while [[ $1 == --* ]]; do shift; done; exec "$@"');
  const campaign = probeCampaign('slurm');
  writeFileSync(join(cluster.folder, 'campaign.json'), JSON.stringify(campaign));
  const env = {
    PATH: `${bin}${delimiter}${process.env.PATH}`,
    FAULTLINE_HOST: '127.0.0.1',
    ...(await cluster.leaveNatsToCommand()),
  };
  const sbatch = () => cluster.spawn(['bash', join(ROOT, 'deploy/slurm.sbatch'), 'campaign.json', 'out'], env);

  const release = cluster.hook('hold', 'slurm');
  const first = sbatch();
  await until(() => /\d trials, /.test(first.stderr));
  expect((await first.kill('SIGTERM')).status).toBe(130);
  release();
  const second = await sbatch().done;
  expect(second.status, second.stderr).toBe(0);
  expect(second.entries('campaign started')).toHaveLength(1);
  expect(readFileSync(join(cluster.folder, 'out/result.json'), 'utf8')).toBe(
    `${JSON.stringify(await localResult(campaign), null, 2)}\n`,
  );
  expect(existsSync(join(cluster.folder, 'out/run/run.sqlite'))).toBe(true);
});
