/** A figure as PDF, SVG or PNG, with its font inside. None needs a browser or a font of the system's. */
import { buffer } from 'node:stream/consumers';
import type { TopLevelSpec } from 'vega-lite';
import { InputError } from '../../shared/errors.js';
import { fontFace, fontFile } from '../figures/font.js';
import { toSvg } from '../figures/render.js';
import { POINTS_PER_UNIT } from './figure.js';

export type ImageFormat = 'pdf' | 'svg' | 'png';

const POINTS_PER_INCH = 72;
const MOST_PIXELS = 2e8;
/** What the font has: Latin, Greek, Cyrillic, Hebrew, punctuation and the usual signs. */
const LETTERED =
  /[\p{Script=Latin}\p{Script=Greek}\p{Script=Cyrillic}\p{Script=Hebrew}\p{M}\s -\u036f\u2010-\u20bf←-↕−√∞≈≠≤≥∑]/gu;

export async function encodeFigure(spec: TopLevelSpec, format: ImageFormat, dpi: number): Promise<Uint8Array | string> {
  const svg = await toSvg(spec);
  const [sized, across, down] = /width="([\d.]+)" height="([\d.]+)"/.exec(svg) ?? [''];
  const [width, height] = [across, down].map((units) => Number((Number(units) * POINTS_PER_UNIT).toFixed(2)));
  if (format === 'svg') {
    return svg.replace(sized, `width="${width}pt" height="${height}pt"`).replace('>', `><style>${fontFace()}</style>`);
  }
  const [missing] = svg.replace(LETTERED, '');
  if (missing) throw new InputError(`the figure's font has no "${missing}"; rename it with --label, or write SVG`);
  return format === 'pdf'
    ? toPdf(svg.replace(sized, ''), fontFile(), width, height)
    : toPng(svg, fontFile(), width, height, dpi);
}

async function toPdf(svg: string, font: string, width: number, height: number): Promise<Uint8Array> {
  const [{ default: Pdf }, { default: drawSvg }] = await Promise.all([import('pdfkit'), import('svg-to-pdfkit')]);
  // A fixed date, so that the same figure is the same file.
  const document = new Pdf({
    size: [width, height],
    margin: 0,
    font,
    info: { Creator: 'Faultline', CreationDate: new Date(0) },
  });
  drawSvg(document, svg, 0, 0, { width, height, fontCallback: () => font });
  document.end();
  return buffer(document);
}

async function toPng(svg: string, font: string, width: number, height: number, dpi: number): Promise<Uint8Array> {
  const [across, down] = [width, height].map((points) => Math.round((points * dpi) / POINTS_PER_INCH));
  if (across * down > MOST_PIXELS)
    throw new InputError(`${across} x ${down} pixels are too many; lower --dpi or the size`);
  const { Resvg } = await import('@resvg/resvg-js');
  const fonts = { fontFiles: [font], loadSystemFonts: false, defaultFontFamily: 'Arimo' };
  return new Resvg(svg, { font: fonts, fitTo: { mode: 'width', value: across } }).render().asPng();
}
