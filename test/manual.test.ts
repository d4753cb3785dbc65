import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { catalog } from '../dist/models/catalog.js';
import { GUIDES, renewed } from '../scripts/shown-output.js';
import { ROOT } from './support/cli.js';

const read = (path) => readFileSync(join(ROOT, path), 'utf8');

test.each(GUIDES)(
  'the commands of %s print what it shows',
  async (path) => {
    const page = read(path);
    expect(page).toMatch(/^\$ faultline /m);
    expect(await renewed(page), `If the change is meant, run: npm run docs:output ${path}`).toBe(page);
  },
  600_000,
);

test('a wrong number in a page is put right, and a command that fails is an error', async () => {
  const page = (command, shown) =>
    `\`\`\`yaml\n# c.yaml\n{ model: die-yield, params: { area: 1, density: 1 }, schemes: [{ name: a, kind: seeds }], metrics: [yield], estimator: exact }\n\`\`\`\n` +
    `\`\`\`console\n$ faultline ${command}\n${shown}\n\`\`\`\n`;
  expect(await renewed(page('run c.yaml', 'yield: 0.7'))).toMatch(/\n {2}a +0\.50* .*exact/);
  await expect(renewed(page('run missing.yaml', 'yield:'))).rejects.toThrow(/missing\.yaml/);
});

test.each(catalog.ids)('the page of %s opens with a question and a result of its example', (id) => {
  const [opening] = read(`docs/models/${id}.md`).split('\n## ');
  expect(opening).toMatch(new RegExp(`\\?[^]*\`faultline run examples/${id}\\.yaml[^\`]*\`\\sfinds:\\n\\n> .`));
});

test('every link of the manual leads to a file and a heading', () => {
  const pages = readdirSync(join(ROOT, 'docs'), { recursive: true }).map((name) => `docs/${name}`);
  const anchorsOf = (page) =>
    [...read(page).matchAll(/^#+ (.*)/gm)].map(([, title]) =>
      title
        .toLowerCase()
        .replace(/[^\w -]/g, '')
        .replaceAll(' ', '-'),
    );
  const links = ['README.md', ...pages.filter((page) => page.endsWith('.md'))].flatMap((page) =>
    [...read(page).matchAll(/\]\((?!https?:)([^)#\s]*)(?:#([^)]*))?\)/g)].map(([, file, anchor]) => ({
      page,
      target: file ? join(dirname(page), file) : page,
      anchor,
    })),
  );
  const isBroken = ({ target, anchor }) =>
    !existsSync(join(ROOT, target)) || (anchor && !anchorsOf(target).includes(anchor));
  expect(links.length).toBeGreaterThan(200);
  expect(links.filter(isBroken)).toEqual([]);
});
