/** What can be checked of deploy/ without Docker or Kubernetes. The Slurm scripts run in test/slurm/. */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Command } from 'commander';
import { expect, test } from 'vitest';
import { parse, parseAllDocuments } from 'yaml';
import { addCoordinator } from '../../dist/cli/cluster/coordinator.js';
import { addWorker } from '../../dist/cli/cluster/worker.js';
import { ROOT } from '../support/cli.js';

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

test('the image holds everything that the package does, but the Slurm scripts', () => {
  const copied = [...read('Dockerfile').matchAll(/^COPY --from=build \/opt\/faultline\/(\S+)/gm)].map(
    ([, path]) => path,
  );
  const { files } = JSON.parse(read('../package.json'));
  const shipped = files.filter((pattern) => !/^(!|deploy)/.test(pattern));
  expect(copied).toEqual(expect.arrayContaining([...shipped, 'package.json', 'node_modules']));
});
