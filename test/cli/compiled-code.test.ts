import { cpSync, mkdirSync, readdirSync, readFileSync, rmSync, statSync, symlinkSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { expect, test } from 'vitest';
import { faultline, ROOT, scratch } from '../support/cli.js';

const campaign = { model: 'dram-field', schemes: [{ name: 'a' }], metrics: ['ue'], stop: { trials: 500 } };

test('a run gives the same bytes with compiled code that is missing, kept, damaged or cannot be kept', async () => {
  const cwd = scratch({ 'c.json': campaign });
  for (const path of [
    'package.json',
    'dist/cli/main.js',
    'dist/runtime/bundled.js',
    'dist/runtime/folder/replace-file.js',
    'dist/runtime/thread.cjs',
  ])
    cpSync(join(ROOT, path), join(cwd, path));
  const chunks = join(cwd, 'dist/chunks');
  cpSync(join(ROOT, 'dist/chunks'), chunks, { recursive: true, filter: (file) => !basename(file).includes('.cache') });
  symlinkSync(join(ROOT, 'node_modules'), join(cwd, 'node_modules'));
  const args = ['run', 'c.json', '--format', 'json'];
  const run = () => faultline(args, { cwd, command: [process.execPath, 'dist/cli/main.js'] });
  const unbundled = await faultline(args, { cwd, env: { FAULTLINE_TRACE: '1' } });
  const sound = { status: 0, stdout: unbundled.stdout };

  expect(await run()).toMatchObject(sound);
  const caches = readdirSync(chunks).flatMap((file) => (file.endsWith('.cache') ? join(chunks, file) : []));
  expect(['-main-', '-thread-'].filter((kind) => caches.some((file) => file.includes(kind)))).toHaveLength(2);

  const inodes = () => caches.map((file) => statSync(file).ino);
  const before = inodes();
  expect(await run()).toMatchObject(sound);
  expect(inodes()).toEqual(before);

  for (const file of caches) writeFileSync(file, readFileSync(file).subarray(0, 200));
  expect(await run()).toMatchObject(sound);
  expect(Math.min(...caches.map((file) => statSync(file).size))).toBeGreaterThan(200);

  for (const file of caches) writeFileSync(file, readFileSync(file).fill(0, 200));
  expect(await run()).toMatchObject(sound);

  for (const file of caches) {
    rmSync(file);
    mkdirSync(file);
  }
  expect(await run()).toMatchObject(sound);
  expect(readdirSync(chunks).filter((file) => file.includes('.cache'))).toHaveLength(caches.length);
});

// Node.js aborts the process when a thread is stopped inside such a call, as one may be when a finished run is resumed.
test('no thread loads an ES module with require', async () => {
  const spy = `
    const { prototype } = require('node:module');
    const { appendFileSync } = require('node:fs');
    const { isModuleNamespaceObject } = require('node:util').types;
    const original = prototype.require;
    if (!require('node:worker_threads').isMainThread) prototype.require = function (name) {
      let isModule = true;
      try {
        const exports = original.call(this, name);
        isModule = isModuleNamespaceObject(exports);
        return exports;
      } finally {
        appendFileSync('required.txt', (isModule ? 'ES ' : 'CommonJS ') + name + '\\n');
      }
    };`;
  const cwd = scratch({ 'c.json': campaign, 'spy.cjs': spy });
  const env = { NODE_OPTIONS: '--require ./spy.cjs' };
  expect(await faultline(['run', 'c.json'], { cwd, env })).toMatchObject({ status: 0 });
  const required = readFileSync(join(cwd, 'required.txt'), 'utf8');
  expect(required).toMatch(/^CommonJS .*thread\.cjs$/m);
  expect(required).not.toMatch(/^ES /m);
});
