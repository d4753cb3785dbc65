/** The only file that loads the plotting library. */
import type { Config, TopLevelSpec } from 'vega-lite';
import { once } from '../../shared/once.js';
import type { Figure, Rows } from './figure.js';
import { textWidth, wrapped } from './lettering.js';
import { CONFIG, WIDTH } from './style.js';

const BOLD_WIDENING = 1.1;

export interface Plot extends Omit<Figure, 'draw'> {
  readonly svg: string;
  readonly rows: Rows;
  readonly notes: readonly string[];
}

interface TextMetrics {
  width(item: { fontSize?: number; fontWeight?: string; limit?: number }, text?: string | number | null): number;
}

/** Vega is an ES module, which the bundled command can load only with `import()`. */
const loadVega = once(async () => {
  const [vega, { compile }] = await Promise.all([import('vega'), import('vega-lite')]);
  const { textMetrics } = vega as unknown as { textMetrics: TextMetrics };
  // The same estimate everywhere, whether or not a canvas package happens to be installed.
  textMetrics.width = ({ fontSize = 11, fontWeight, limit = 0 }, text) => {
    const width = textWidth(String(text ?? ''), fontSize) * (fontWeight === 'bold' ? BOLD_WIDENING : 1);
    return limit > 0 ? Math.min(width, limit) : width;
  };
  return { vega, compile };
});

export async function render({ draw, ...figure }: Figure): Promise<Plot> {
  const { spec, rows, notes } = draw();
  const text = wrapped(figure.title, 14 * BOLD_WIDENING, WIDTH + 40);
  const title = { text, subtitle: wrapped(figure.subtitle, 11.5, WIDTH + 40), frame: 'bounds' as const };
  return { ...figure, svg: await toSvg({ ...spec, title }, CONFIG), rows, notes };
}

export async function toSvg(spec: TopLevelSpec, config?: Config): Promise<string> {
  const { vega, compile } = await loadVega();
  const compiled = compile(spec, { config, logger: vega.logger(vega.Error) }).spec;
  const view = new vega.View(vega.parse(compiled), { renderer: 'none' });
  // Vega would log a failure and hand back half a plot.
  let failure: unknown;
  Object.assign(view, { error: (error: unknown) => (failure ??= error) });
  try {
    const svg = await view.toSVG();
    if (failure) throw failure;
    return svg;
  } finally {
    view.finalize();
  }
}
