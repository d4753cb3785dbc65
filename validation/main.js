// Runs every reference case through the public API. With no argument it writes docs/validation.md; with the names of
// models it prints only theirs.
import { readdirSync, writeFileSync } from 'node:fs';
import { format, resolveConfig } from 'prettier';
import { runCampaign } from '../dist/index.js';
import { digitsFor, formatEnds, formatNumber } from '../dist/report/text.js';
import { judge } from './judge.js';

const PAGE = 'docs/validation.md';
const chosen = process.argv.slice(2);
const models = readdirSync('validation/cases').map((file) => file.replace(/\.js$/, ''));
const row = (cells) => `| ${cells.map((cell) => String(cell ?? '').replaceAll('|', '\\|')).join(' | ')} |`;

const sections = [];
let [total, disagreeing] = [0, 0];
for (const model of chosen.length > 0 ? chosen : models) {
  const lines = [`## ${model}`];
  for (const { title, source, campaign, checks } of (await import(`./cases/${model}.js`)).default) {
    const started = performance.now();
    const result = await runCampaign(campaign, { threads: Number(process.env.FAULTLINE_THREADS) || undefined });
    console.error(`${model}: ${title} (${((performance.now() - started) / 1000).toFixed(1)} s)`);
    const columns = ['Quantity', 'Published', 'Reference', 'Faultline', 'Agrees', 'Note'];
    lines.push('', `### ${title}`, '', `Source: ${source}.`, '', row(columns), row(columns.map(() => '---')));
    for (const check of checks) {
      const { estimate, agrees } = judge(check, result);
      const ends = formatEnds(estimate);
      const value =
        estimate.value === null ? 'undefined' : formatNumber(estimate.value, Math.max(4, digitsFor(estimate)));
      const reference = Number(check.expected.toPrecision(7));
      lines.push(
        row([
          check.what,
          check.published,
          reference,
          ends ? `${value} (${ends})` : value,
          agrees ? 'yes' : '**no**',
          check.note,
        ]),
      );
      total++;
      if (!agrees) disagreeing++;
    }
  }
  sections.push(lines.join('\n'));
}

const summary = `${total - disagreeing} of ${total} values agree with their reference.`;
const page = `# Validation

\`npm run validate\` writes this page from the cases in \`validation/cases/\`. ${summary}

**Published** is the source's own figure. **Reference** is a closed form, or the result of an independent implementation
of the same model; where it differs from the published figure, the note says why. **Faultline** is our value with its 95%
interval. It agrees when it is within the case's tolerance plus three or four standard errors of the reference.

${sections.join('\n\n')}
`;
if (chosen.length > 0) console.log(sections.join('\n\n'));
else writeFileSync(PAGE, await format(page, { ...(await resolveConfig(PAGE)), filepath: PAGE }));
console.log(summary);
process.exitCode = disagreeing > 0 ? 1 : 0;
