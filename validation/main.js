// Runs the reference cases of the models named, or of all, through the public API. It writes their pages and the summary.
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { format, resolveConfig } from 'prettier';
import { runCampaign } from '../dist/index.js';
import { judge } from './judge.js';
import { modelPage, rowOf, summaryPage } from './pages.js';

const models = readdirSync('validation/cases').map((file) => file.replace(/\.js$/, ''));
const chosen = process.argv.length > 2 ? process.argv.slice(2) : models;
const unknown = chosen.find((model) => !models.includes(model));
if (unknown) {
  console.error(`there are no cases for "${unknown}"; choose from ${models.join(', ')}`);
  process.exit(2);
}

const pathOf = (model) => `docs/validation/${model}.md`;
const write = async (path, text) =>
  writeFileSync(path, await format(text, { ...(await resolveConfig(path)), filepath: path }));

mkdirSync('docs/validation', { recursive: true });
let [total, disagreeing] = [0, 0];
for (const model of chosen) {
  const cases = [];
  for (const { title, source, campaign, checks } of (await import(`./cases/${model}.js`)).default) {
    const started = performance.now();
    const result = await runCampaign(campaign, { threads: Number(process.env.FAULTLINE_THREADS) || undefined });
    console.error(`${model}: ${title} (${((performance.now() - started) / 1000).toFixed(1)} s)`);
    const rows = checks.map((check) => {
      const judged = judge(check, result);
      total++;
      if (!judged.agrees) {
        disagreeing++;
        console.log(
          `${model}: ${title}: ${check.what} is ${judged.estimate.value}, not ${check.expected} +- ${judged.allowed}`,
        );
      }
      return rowOf(check, judged);
    });
    cases.push({ title, source, rows });
  }
  await write(pathOf(model), modelPage(model, cases));
}

const written = models.filter((model) => existsSync(pathOf(model)));
await write('docs/validation.md', summaryPage(written.map((model) => [model, readFileSync(pathOf(model), 'utf8')])));
console.log(
  `${total - disagreeing} of ${total} values agree with their reference; docs/validation.md has the published ones.`,
);
process.exitCode = disagreeing > 0 ? 1 : 0;
