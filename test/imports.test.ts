import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { catalog } from '../dist/models/catalog.js';
import { ROOT } from './support/cli.js';

const read = (file) => readFileSync(join(ROOT, file), 'utf8');

test('no file imports itself by way of others, not even for types', () => {
  const files = JSON.parse(read('tsconfig.json'))
    .include.flatMap((entry) =>
      entry.endsWith('.ts')
        ? entry
        : readdirSync(join(ROOT, entry), { recursive: true }).map((name) => join(entry, `${name}`)),
    )
    .filter((file) => file.endsWith('.ts'));
  const [done, circles] = [new Set(), [] as string[]];
  const visit = (file, path) => {
    if (path.includes(file)) circles.push([...path.slice(path.indexOf(file)), file].join(' > '));
    else if (!done.has(file)) {
      for (const [, target] of read(file).matchAll(/ from '(\.[^']*)\.js';/g))
        visit(join(dirname(file), `${target}.ts`), [...path, file]);
      done.add(file);
    }
  };
  for (const file of files) visit(file, []);
  expect(done.size).toBeGreaterThan(500);
  expect(circles).toEqual([]);
});

test("a model's folder is named by its id", () => {
  const fields = readdirSync(join(ROOT, 'models'));
  const isFound = (id) => fields.some((field) => existsSync(join(ROOT, 'models', field, id, 'model.ts')));
  expect(catalog.ids.filter((id) => !isFound(id))).toEqual([]);
});
