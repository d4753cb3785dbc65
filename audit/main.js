// `npm run audit -- [MODEL...] [--campaigns N] [--first SEED] [--limit SECONDS]`: see docs/audit.md.
import { parseArgs } from 'node:util';
import { isMainThread, parentPort, Worker } from 'node:worker_threads';
import { catalog } from '../dist/models/catalog.js';

const COLUMNS = ['valid', 'refused', 'slow', 'estimators', 'closedForms', 'sweeps', 'coverage', 'findings', 'seconds'];

const cpuSeconds = () => (process.cpuUsage().user + process.cpuUsage().system) / 1e6;

/** A trial loop cannot be interrupted, so campaigns run on a thread that is ended when one takes too long. */
class Examiner {
  examine(model, seed, limit) {
    const worker = (this.worker ??= new Worker(new URL(import.meta.url)));
    return new Promise((resolve) => {
      let [campaign, deadline] = [undefined, cpuSeconds() + limit + 2];
      const finish = (report) => {
        clearInterval(watch);
        worker.removeAllListeners('message').removeAllListeners('error');
        resolve(report);
      };
      const abandon = (kind, detail) => {
        this.close();
        finish({ slow: Number(kind === 'slow'), findings: [{ kind, detail, campaign }] });
      };
      const watch = setInterval(() => cpuSeconds() > deadline && abandon('slow', `a run takes over ${limit} s`), 100);
      worker.on('error', (error) => abandon('crash', String(error.stack)));
      worker.on('message', (message) => {
        if (message.findings) finish(message);
        else [campaign, deadline] = [message, cpuSeconds() + limit];
      });
      worker.postMessage({ model, seed });
    });
  }

  close() {
    void this.worker?.terminate();
    this.worker = undefined;
  }
}

async function main() {
  const text = (value) => ({ type: 'string', default: value });
  const options = { campaigns: text('20'), first: text('1'), limit: text('2') };
  const { values, positionals } = parseArgs({ options, allowPositionals: true });
  const [campaigns, first, limit] = Object.keys(options).map((name) => Number(values[name]));
  if (![campaigns, first, limit].every((value) => value > 0)) throw new Error('each option takes a positive number');
  const examiner = new Examiner();
  const totals = { all: Object.fromEntries(COLUMNS.map((column) => [column, 0])) };
  for (const id of positionals.length > 0 ? positionals : catalog.ids) {
    const { id: model } = await catalog.load(id);
    totals[model] = Object.fromEntries(COLUMNS.map((column) => [column, 0]));
    for (let seed = first; seed < first + campaigns; seed++) {
      const started = cpuSeconds();
      const { findings, ...counts } = await examiner.examine(model, seed, limit);
      for (const finding of findings) console.log(JSON.stringify({ model, seed, ...finding }));
      Object.assign(counts, {
        findings: counts.slow ? 0 : Math.sign(findings.length),
        seconds: cpuSeconds() - started,
      });
      for (const row of [totals[model], totals.all]) for (const column of COLUMNS) row[column] += counts[column] ?? 0;
    }
  }
  examiner.close();
  const line = (name, cells) => console.error(name.padEnd(20) + cells.map((cell) => `${cell}`.padStart(12)).join(''));
  const { all, ...models } = totals;
  line('model', COLUMNS);
  for (const [name, row] of Object.entries({ ...models, all })) line(name, Object.values(row).map(Math.round));
  process.exitCode = all.findings > 0 ? 1 : 0;
}

if (isMainThread) await main();
else {
  const { examine } = await import('./examine.js');
  parentPort.on('message', async ({ model, seed }) => {
    const onRun = (campaign) => parentPort.postMessage(campaign);
    parentPort.postMessage(await examine(await catalog.load(model), seed, onRun));
  });
}
