import { spawn } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { onTestFinished } from 'vitest';

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));
export const MAIN = join(ROOT, 'dist/cli/main.js');

/** A folder that is removed when the test ends. */
export function scratch(files = {}) {
  const folder = mkdtempSync(join(tmpdir(), 'faultline-'));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  for (const [name, content] of Object.entries<any>(files)) {
    writeFileSync(
      join(folder, name),
      typeof content === 'string' || content instanceof Uint8Array ? content : JSON.stringify(content),
    );
  }
  return folder;
}

/** Starts the real command. It is killed when the test ends. */
export function start(args, { cwd = ROOT, env = {}, command = [process.execPath, MAIN] } = {}) {
  const child = spawn(command[0], [...command.slice(1), ...args.map(String)], { cwd, env: { ...process.env, ...env } });
  const output = { stdout: '', stderr: '' };
  for (const stream of ['stdout', 'stderr'])
    child[stream].setEncoding('utf8').on('data', (text) => (output[stream] += text));
  const done = new Promise<any>((resolve) =>
    child.on('close', (status, signal) => {
      // A test sees only that the status is null, and a crash may not come again.
      if (signal && !child.killed) console.error(`faultline ${args.join(' ')} died of ${signal}:\n${output.stderr}`);
      resolve({ status, signal, ...output });
    }),
  );
  onTestFinished(async () => {
    child.kill('SIGKILL');
    await done;
  });
  /** Resolves to the match once standard error holds it. */
  const says = (pattern) =>
    new Promise<RegExpMatchArray>((resolve, reject) => {
      const look = () => pattern.test(output.stderr) && resolve(output.stderr.match(pattern)!);
      child.stderr.on('data', look);
      look();
      void done.then(() => reject(new Error(`ended without saying ${pattern}:\n${output.stderr}`)));
    });
  return { child, output, done, says };
}

export function faultline(args, options?) {
  return start(args, options).done;
}
