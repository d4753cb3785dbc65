import { join } from 'node:path';
import Database from 'libsql';
import { expect, onTestFinished, test } from 'vitest';
import { ClusterStore } from '../../dist/coordinator/cluster/cluster-store.js';
import { lockFolder } from '../../dist/coordinator/folder-lock.js';
import { Store } from '../../dist/coordinator/store.js';
import { scratch } from '../support/cli.js';

const segment = (stratum, first, end) => ({
  ...{ stratum, first, end, done: [[first, end]] },
  tally: { trials: end - first, layers: [Float64Array.of(1, 0.1), Float64Array.of(0, 1e-20)], failures: [[first]] },
});

function opened(Kind, file = join(scratch(), 'store.sqlite')) {
  const store = new Kind(file);
  onTestFinished(() => store.close());
  return store;
}

test('a write that fails halfway leaves nothing of itself, in any run', () => {
  const store = opened(Store);
  const halfway = () => {
    store.run('a').savePoints([{ key: 'p', plan: { canary: 'c' }, segments: [segment(0, 0, 10)] }]);
    store.run('b').saveRecord({ paths: {} });
    throw new Error('halfway');
  };
  expect(() => store.write(halfway)).toThrow(/halfway/);
  expect([store.runIds(), store.run('a').loadPlan('p'), store.run('a').loadSegments('p')]).toEqual([[], undefined, []]);
});

test('segments come back as last saved, bit for bit, to their own run and point only, and runs keep their order', () => {
  const store = opened(Store);
  for (const id of ['z', 'a', 'z']) store.run(id).saveRecord({ paths: {} });
  for (const done of [[[0, 5]], [[0, 10]]])
    store.run('a').savePoints([{ key: 'p', segments: [{ ...segment(1, 0, 10), done }] }]);
  expect(store.run('a').loadSegments('p')).toEqual([segment(1, 0, 10)]);
  expect([store.run('z').loadSegments('p'), store.run('a').loadSegments('q')]).toEqual([[], []]);
  expect(store.runIds()).toEqual(['z', 'a']);
});

test("a tally filed under another point, and another program's database, are refused", () => {
  const store = opened(Store);
  store.run('a').savePoints([{ key: 'p', segments: [segment(0, 0, 10)] }]);
  const database = opened(Database, store.file);
  database.exec("UPDATE segments SET point = 'q'");
  expect(() => store.run('a').loadSegments('q')).toThrow(/is damaged .*another point/);
  database.exec('PRAGMA application_id = 7');
  expect(() => new Store(store.file)).toThrow(/is not a Faultline store/);
});

test('a folder has one writer at a time', () => {
  const folder = scratch();
  const unlock = lockFolder(folder);
  expect(() => lockFolder(folder)).toThrow(/in use by another Faultline process/);
  unlock();
  lockFolder(folder)();
});

test("a coordinator's store commits nothing after a write has failed", () => {
  const store = opened(ClusterStore);
  store.run('a').saveRecord({ paths: {} });
  expect(() => store.run('a').savePoints([{ key: 'p', segments: [{}] }])).toThrow();
  expect(() => store.commit()).toThrow();
});

test("discarding a worker's work takes the segments from its first trial on, and all of a point that it planned", () => {
  const store = opened(ClusterStore);
  const segments = [segment(0, 0, 10), segment(0, 10, 20), segment(0, 20, 30), segment(1, 0, 10)];
  for (const run of 'ab')
    store.run(run).savePoints(['p', 'q'].map((key) => ({ key, plan: { canary: key }, segments })));
  store.saveContribution('bad', 'a', 'p', { planned: false, firstTrials: { 0: 10 } });
  store.saveContribution('bad', 'a', 'q', { planned: true, firstTrials: {} });
  store.saveReceipts('a', [{ worker: { id: 'bad' } }, { worker: { id: 'good' } }]);
  store.discardWork('bad', 'a');
  const [a, b] = [store.run('a'), store.run('b')];
  expect([a.loadPlan('p'), a.loadSegments('p')]).toEqual([{ canary: 'p' }, [segments[0], segments[3]]]);
  expect([a.loadPlan('q'), a.loadSegments('q')]).toEqual([undefined, []]);
  expect([b.loadSegments('p'), b.loadSegments('q')]).toEqual([segments, segments]);
  expect([store.runsOf('bad'), store.loadReceipts('a')]).toEqual([[], [{ worker: { id: 'good' } }]]);
});
