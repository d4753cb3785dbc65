// npm runs this after installing in a clone, and before it packs or installs Faultline for another project.
// Only those others need the type declarations, which take far longer than the rest of the build.
import { execFileSync } from 'node:child_process';
import { realpathSync } from 'node:fs';
import { createRequire } from 'node:module';

await import('./transpile.js');

const { npm_command: command, INIT_CWD: startedIn = '.' } = process.env;
const isSettingUpClone = ['ci', 'install'].includes(command) && realpathSync(startedIn) === realpathSync('.');
if (!isSettingUpClone)
  execFileSync(process.execPath, [createRequire(import.meta.url).resolve('typescript/bin/tsc')], { stdio: 'inherit' });
