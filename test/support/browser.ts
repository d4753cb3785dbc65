import { execFileSync } from 'node:child_process';
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, join } from 'node:path';
import { brotliDecompressSync } from 'node:zlib';
import { chromium } from 'playwright-core';
import { ROOT } from './cli.js';

const NAMES = ['chromium', 'chromium-browser', 'google-chrome', 'google-chrome-stable'];
const PACKAGE = '@sparticuz/chromium@138.0.2';
const args = ['--disable-background-networking'];

export function launchBrowser() {
  const onPath = (process.env.PATH ?? '').split(delimiter).flatMap((folder) => NAMES.map((name) => join(folder, name)));
  const executablePath = [process.env.CHROMIUM ?? '', ...onPath, chromium.executablePath()].find(existsSync);
  if (executablePath) return chromium.launch({ executablePath, args });
  if (process.platform === 'linux' && process.arch === 'x64') return launchPackaged();
  throw new Error(
    'The report tests need Chromium. Install it (npx playwright-core install chromium), or set CHROMIUM to the path of one.',
  );
}

/** The Chromium of the npm package, with its own libraries and fonts, so that a new machine needs nothing installed. */
async function launchPackaged() {
  const folder = mkdtempSync(join(tmpdir(), 'faultline-chromium-'));
  // npm keeps its 66 MB in its own cache, so only the first run waits for them.
  const pack = ['pack', PACKAGE, '--silent', '--prefer-offline', '--pack-destination', folder];
  const tarball = execFileSync('npm', pack, { cwd: ROOT, encoding: 'utf8' }).trim();
  execFileSync('tar', ['-xzf', join(folder, tarball), '-C', folder, 'package/bin']);
  const unpacked = (name) => brotliDecompressSync(readFileSync(join(folder, 'package/bin', `${name}.br`)));
  writeFileSync(join(folder, 'chromium'), unpacked('chromium'), { mode: 0o755 });
  for (const name of ['al2023', 'fonts', 'swiftshader'])
    execFileSync('tar', ['-xf', '-', '-C', folder], { input: unpacked(`${name}.tar`) });
  writeFileSync(
    join(folder, 'fonts.conf'),
    `<fontconfig><dir>${folder}</dir><cachedir>${folder}/cache</cachedir></fontconfig>`,
  );
  const env = { ...process.env, LD_LIBRARY_PATH: join(folder, 'lib'), FONTCONFIG_PATH: folder };
  const browser = await chromium.launch({ executablePath: join(folder, 'chromium'), args, env });
  return browser.on('disconnected', () => rmSync(folder, { recursive: true, force: true, maxRetries: 3 }));
}
