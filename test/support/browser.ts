import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { chromium } from 'playwright-core';

const NAMES = ['chromium', 'chromium-browser', 'google-chrome', 'google-chrome-stable'];

export function launchBrowser() {
  const onPath = (process.env.PATH ?? '').split(delimiter).flatMap((folder) => NAMES.map((name) => join(folder, name)));
  const executablePath = [process.env.CHROMIUM ?? '', ...onPath, chromium.executablePath()].find(existsSync);
  if (!executablePath) {
    throw new Error(
      'The report tests need Chromium. Install it (apt-get install chromium, or npx playwright-core install chromium), ' +
        'or set CHROMIUM to the path of one.',
    );
  }
  return chromium.launch({ executablePath, args: ['--disable-background-networking'] });
}
