/** The only file that loads the plotting library. */
import * as vega from 'vega';
import { compile } from 'vega-lite';
import type { Figure, Rows } from './figure.js';
import { CONFIG, svgText, textWidth, WIDTH } from './style.js';

const MOST_TITLE_LINES = 3;

export interface Plot extends Omit<Figure, 'draw'> {
  readonly svg: string;
  readonly rows: Rows;
  readonly notes: readonly string[];
}

// The same estimate everywhere, whether or not a canvas package happens to be installed.
const { textMetrics } = vega as unknown as {
  textMetrics: { width(item: { fontSize?: number }, text: unknown): number };
};
textMetrics.width = ({ fontSize = 11, limit = 0 }: { fontSize?: number; limit?: number }, text) => {
  const width = textWidth(String(text ?? ''), fontSize);
  return limit > 0 ? Math.min(width, limit) : width;
};

export async function render({ draw, ...figure }: Figure): Promise<Plot> {
  const { spec, rows, notes } = draw();
  const title = { text: wrapped(figure.title, 15), subtitle: wrapped(figure.subtitle, 11.5), frame: 'bounds' as const };
  const compiled = compile({ ...spec, title }, { config: CONFIG, logger: vega.logger(vega.Error) }).spec;
  const view = new vega.View(vega.parse(compiled), { renderer: 'none' });
  // Vega would log a failure and hand back half a plot.
  let failure: unknown;
  Object.assign(view, { error: (error: unknown) => (failure ??= error) });
  try {
    const svg = await view.toSVG();
    if (failure) throw failure;
    return { ...figure, svg, rows, notes };
  } finally {
    view.finalize();
  }
}

function wrapped(text: string, fontSize: number): string[] {
  const lines: string[] = [];
  for (const word of svgText(text).match(/\S{1,45}/gu) ?? []) {
    const longer = `${lines.at(-1)} ${word}`;
    if (lines.length > 0 && textWidth(longer, fontSize) <= WIDTH + 40) lines[lines.length - 1] = longer;
    else lines.push(word);
  }
  return lines.length > MOST_TITLE_LINES ? [...lines.slice(0, MOST_TITLE_LINES), '…'] : lines;
}
