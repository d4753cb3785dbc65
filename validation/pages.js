/** The text of the validation pages. The summary is made from the models' pages, so that one model can be run alone. */
import { digitsFor, formatEnds, formatNumber } from '../dist/report/text.js';
import { figureOf, OUTCOMES, outcomeOf } from './published.js';

const COLUMNS = ['Quantity', 'Faultline', 'Published', 'Against it', 'Reference', 'Agrees', 'Note'];

const line = (cells) => `| ${cells.map((cell) => String(cell ?? '').replaceAll('|', '\\|')).join(' | ')} |`;
const table = (columns, rows) => [columns, columns.map(() => '---'), ...rows].map(line).join('\n');

/** One check, in the order of `COLUMNS`. */
export function rowOf(check, { estimate, agrees }) {
  const ends = formatEnds(estimate);
  const value = estimate.value === null ? 'undefined' : formatNumber(estimate.value, Math.max(4, digitsFor(estimate)));
  return [
    check.what,
    ends ? `${value} (${ends})` : value,
    check.published,
    outcomeOf(check, estimate),
    Number(check.expected.toPrecision(7)),
    agrees ? 'yes' : '**no**',
    check.note,
  ];
}

export function modelPage(model, cases) {
  return [
    `# Validation: ${model}`,
    `\`npm run validate ${model}\` writes this page. [The summary](../validation.md) explains its columns.`,
    ...cases.flatMap(({ title, source, rows }) => [`## ${title}`, `Source: ${source}.`, table(COLUMNS, rows)]),
  ].join('\n\n');
}

function checksOn(page) {
  return page
    .split(/^## /m)
    .slice(1)
    .flatMap((section) => {
      const [title, ...lines] = section.split('\n');
      const rows = lines.filter((text) => text.startsWith('|')).slice(2);
      return rows.map((text) => {
        const cells = text.split(/(?<!\\)\|/).map((cell) => cell.trim().replaceAll('\\|', '|'));
        const [, what, found, published, outcome, , agrees, note] = cells;
        return { title, what, found: found.split(' ')[0], published, outcome, agrees: agrees === 'yes', note };
      });
    });
}

function countsOf(checks) {
  const count = (outcome) => checks.filter((check) => check.outcome === outcome).length;
  const failing = checks.filter(({ agrees }) => !agrees).length;
  return [
    count(OUTCOMES.match),
    count(OUTCOMES.fitted),
    count(OUTCOMES.miss),
    count('') + count(OUTCOMES.words),
    failing,
  ];
}

/** A row for each reason, with its worst miss. */
function missesOf(model, checks) {
  const misses = checks.filter(({ outcome }) => outcome === OUTCOMES.miss);
  const gap = ({ found, published }) => {
    const figure =
      parseFloat(figureOf(published).replace(/^\D+|,/g, '')) * (figureOf(published).endsWith('%') ? 0.01 : 1);
    return Math.abs(Math.log(Number(found) / figure)) || 0;
  };
  return [...new Set(misses.map(({ note }) => note))].map((reason) => {
    const alike = misses.filter(({ note }) => note === reason);
    const { title, what, published, found } = alike.reduce((worst, miss) => (gap(miss) > gap(worst) ? miss : worst));
    return [model, alike.length, `${title}: ${what}`, published, found, reason || 'The cause is not known.'];
  });
}

/** `pages` holds each model's name and the text of its page. */
export function summaryPage(pages) {
  const models = pages.map(([model, page]) => [model, checksOn(page)]);
  const totals = countsOf(models.flatMap(([, checks]) => checks));
  const [matched, fitted, missed, unpublished, failing] = totals;
  const counts = models.map(([model, checks]) => [`[${model}](validation/${model}.md)`, ...countsOf(checks)]);
  const columns = ['Model', 'Published: matched', 'Matched with a fitted input', 'Missed', 'Closed form or twin only'];
  return `# Validation

Of ${matched + fitted + missed} checks against a published figure, Faultline matches ${matched}, matches ${fitted} more with a fitted
input, and **misses ${missed}**. Another ${unpublished} are only against a closed form or an independent implementation. Those show
that the code computes its model, not that the model describes real memory. Checks that fail their own reference: ${failing}.

${table([...columns, 'Fails its reference'], [...counts, ['**All**', ...totals]])}

## Misses

One row for each reason, with the largest miss. Each model's page marks them all.

${table(
  ['Model', 'Misses', 'Largest', 'Published', 'Faultline', 'Reason'],
  models.flatMap(([model, checks]) => missesOf(model, checks)),
)}

## Method

\`npm run validate\` runs the cases in \`validation/cases/\` and writes these pages; \`npm run validate MODEL...\` renews some models
and this summary. On a model's page, **Faultline** is our value with its 95% interval, and it is judged twice:

- **Published** is the source's own figure. We match it within its rounding or 2%, whichever is more, plus our interval up to another
  2%. For a share above one half, the first 2% is of what it lacks to 1. A figure in brackets after "=" restates it in our
  unit, and a claim with no figure is counted with the checks that have none.
- **Reference** is a closed form, or the result of an independent implementation of the same model. We agree with it within the case's
  tolerance plus three or four standard errors. Any disagreement fails the command.
`;
}
