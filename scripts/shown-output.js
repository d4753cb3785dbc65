// Runs the commands that the manual shows, and rewrites their output in it: npm run docs:output [PAGE...]
import { execFile } from 'node:child_process';
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { headlineOf } from '../dist/report/headline.js';

const ROOT = fileURLToPath(new URL('..', import.meta.url));
export const GUIDES = ['docs/tutorial.md', 'docs/own-scheme.md', 'docs/fleet.md', 'docs/slurm.md'];

const FENCE = /^```(\w+)\n([^]*?)^```$/gm;
const FILE_NAME = /^(?:#|\/\/) ([\w/-]+\.\w+)\n/;
const HEADLINE = /(`(faultline run [^`]+)`\sfinds:\n\n)(?:>.*\n)+/g;

/**
 * The page with today's output. In an empty folder, a block that opens with a file's name in a comment is written to that
 * file, and the `$` lines of a console block are run. A quotation after "`faultline run ...` finds:" is that run's headline.
 */
export async function renewed(page) {
  const folder = mkdtempSync(join(tmpdir(), 'faultline-'));
  symlinkSync(join(ROOT, 'examples'), join(folder, 'examples'));
  try {
    const text = await replaceInTurn(page, FENCE, async ([block, language, body]) => {
      if (language === 'console') return `\`\`\`console\n${await renewedSession(body, folder)}\`\`\``;
      const name = body.match(FILE_NAME)?.[1];
      if (name) {
        mkdirSync(dirname(join(folder, name)), { recursive: true });
        writeFileSync(join(folder, name), body);
      }
      return block;
    });
    return await replaceInTurn(text, HEADLINE, async ([, lead, command]) => {
      const headline = headlineOf(JSON.parse(await outputOf(`${command} --format json`, folder)));
      return lead + headline.replace(/(.{1,118})(?: |$)/g, '> $1\n');
    });
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

function renewedSession(session, folder) {
  return replaceInTurn(session, /^\$ (.*)\n((?:(?!\$ ).*\n)*)/gm, async ([, command, shown]) => {
    const output = await outputOf(command, folder);
    return `$ ${command}\n${shown && excerptLike(shown, output)}`;
  });
}

/** A page shows only some paragraphs of an output. Each is found again, in order, by its first word. */
function excerptLike(shown, output) {
  const paragraphsOf = (text) => text.trimEnd().split(/\n\n+/);
  const firstWord = (paragraph) => paragraph.match(/\S+/)?.[0];
  const left = paragraphsOf(output);
  const found = paragraphsOf(shown).map((paragraph) => {
    const index = left.findIndex((each) => firstWord(each) === firstWord(paragraph));
    if (index < 0) throw new Error(`No paragraph starts with "${firstWord(paragraph)}" in:\n${output}`);
    return left.splice(0, index + 1).at(-1);
  });
  return `${found.join('\n\n')}\n`;
}

async function outputOf(command, cwd) {
  const env = { ...process.env, NODE: process.execPath, MAIN: join(ROOT, 'dist/cli/main.js'), FAULTLINE_THREADS: '1' };
  const script = `faultline() { "$NODE" "$MAIN" "$@"; }; ${command}`;
  return (await promisify(execFile)('sh', ['-c', script], { cwd, env, maxBuffer: 2 ** 28 })).stdout;
}

async function replaceInTurn(text, pattern, replace) {
  const replacements = [];
  for (const match of text.matchAll(pattern)) replacements.push(await replace(match));
  return text.replace(pattern, () => replacements.shift());
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  const modelPages = readdirSync('docs/models').map((name) => `docs/models/${name}`);
  for (const path of process.argv.length > 2 ? process.argv.slice(2) : [...GUIDES, ...modelPages]) {
    const before = readFileSync(path, 'utf8');
    const after = await renewed(before);
    if (after === before) continue;
    writeFileSync(path, after);
    console.log(`Rewrote ${path}. Check that its text still fits the numbers.`);
  }
}
