/** Arimo has Helvetica's widths, by which plots are laid out. It is embedded, since a fallback may be a sixth wider. */
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';

export function fontFile(): string {
  return createRequire(import.meta.url).resolve('@expo-google-fonts/arimo/400Regular/Arimo_400Regular.ttf');
}

export function fontFace(): string {
  return `@font-face{font-family:Arimo;src:url(data:font/ttf;base64,${readFileSync(fontFile()).toString('base64')})}`;
}
