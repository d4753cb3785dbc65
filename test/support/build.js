// Tests import dist/, so it is written again before them whenever a source file is newer.
import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';

/** The last file that the build writes. */
const BUILT = 'dist/THIRD-PARTY-LICENSES.txt';

const changedAt = (path) => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;

/** Folders count too: deleting a file changes only its folder's time. */
function pathsUnder(entry) {
  return statSync(entry).isDirectory()
    ? [entry, ...readdirSync(entry, { recursive: true }).map((name) => join(entry, name))]
    : [entry];
}

function buildIfStale() {
  const { include } = JSON.parse(readFileSync('tsconfig.json', 'utf8'));
  const sources = [...include, 'scripts/transpile.js', 'scripts/bundle.js', 'package-lock.json'].flatMap(pathsUnder);
  if (sources.some((path) => changedAt(path) >= changedAt(BUILT)))
    execFileSync(process.execPath, ['scripts/transpile.js'], { stdio: 'inherit' });
}

export default function setup(project) {
  buildIfStale();
  project.onTestsRerun(buildIfStale);
}
