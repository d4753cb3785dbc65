import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { catalog } from '../../dist/models/catalog.js';
import { describeKeys } from '../../dist/shared/campaign/describe.js';
import { ROOT } from '../support/cli.js';
import { namesOf } from '../support/names.js';

const read = (file) => readFileSync(join(ROOT, file), 'utf8');
const current = await namesOf(catalog, describeKeys);
const released = new Map(
  read('test/fixtures/released-names.tsv')
    .trimEnd()
    .split('\n')
    .map((line) => line.split('\t'))
    .map(([name, unit = '', ...defaults]) => [name, { unit, defaults }]),
);

// Its one line flattered Security Refresh, and is now the worst one for each scheme.
released.get('wear-leveling params workload')!.defaults = ['{"kind":"repeat","line":"worst"}'];

/** Metrics and keys are two vocabularies, and a key is the same word at any depth. */
const wordOf = (name) => `${name.includes(' metric ') ? 'metric' : 'key'} ${name.split(/[ .]/).at(-1)}`;

test('every released metric and key is still there, with its unit and its defaults', () => {
  const broken = [...released].filter(([name, { unit, defaults }]) => {
    const [unitNow, ...defaultsNow] = current[name] ?? [];
    return (unit ? unitNow !== unit : unitNow === undefined) || !defaults.every((value) => defaultsNow.includes(value));
  });
  expect(broken).toEqual([]);
});

test('no new metric or key gives a name a second unit', () => {
  const rows = read('docs/adding-a-model.md').matchAll(/^\| (metric|key) +\|([^|]+)\| `([^`]+)`/gm);
  const common = new Map(
    [...rows].flatMap(([, sort, names, unit]) =>
      names.match(/\w+/g)!.map((name) => [`${sort} ${name}`, unit] as const),
    ),
  );
  expect(common.get('metric mttfHours')).toBe('hours');
  const withUnits = Object.entries<any>(current).filter(([, [unit]]) => unit);
  const clashes = withUnits
    .filter(([name]) => !released.has(name))
    .flatMap(([name, [unit]]) => {
      const namesakes = withUnits.filter(([other]) => wordOf(other) === wordOf(name));
      const older = namesakes.filter(([other]) => released.has(other)).map(([, [theirs]]) => theirs);
      const allowed = common.has(wordOf(name))
        ? [common.get(wordOf(name))]
        : older.length > 0
          ? older
          : [namesakes[0][1][0]];
      return allowed.includes(unit) ? [] : `${name} is in ${unit}, but elsewhere in ${allowed[0]}`;
    });
  expect(clashes).toEqual([]);
});
