/** From a result document to the files of its report. */
import type { Result } from '../shared/result.js';
import { formatCsv, toCsv } from './csv.js';
import { chooseFigures } from './figures/choose.js';
import { render } from './figures/render.js';
import { pageOf } from './page/page.js';

export const PAGE_FILE = 'report.html';
export const PLOTS_FOLDER = 'plots';
/** Matches every file that a report puts in its plots folder. */
export const PLOT_FILE = /^\d\d-[\w-]*\.(svg|csv)$/;

/** Relative path to content. The page comes last. */
export async function buildReport(result: Result): Promise<Map<string, string>> {
  const { figures, leftOut } = chooseFigures(result);
  const allResults = `${PLOTS_FOLDER}/00-all-results.csv`;
  const files = new Map([[allResults, formatCsv(result)]]);
  const plots = [];
  for (const [index, figure] of figures.entries()) {
    const plot = await render(figure);
    const name = figure.name.replace(/[^\w]+/g, '-').slice(0, 60);
    const path = `${PLOTS_FOLDER}/${String(index + 1).padStart(2, '0')}-${name}`;
    files.set(`${path}.svg`, plot.svg).set(`${path}.csv`, toCsv(plot.rows));
    plots.push({ ...plot, path });
  }
  return files.set(PAGE_FILE, pageOf(result, { plots, allResults, leftOut }));
}
