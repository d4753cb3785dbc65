/** The lines of one figure, from one or more results. Values that differ in anything but x never share a line. */
import { findName, requireName } from '../../shared/campaign/names.js';
import { parsePaths, valueAt, withValue } from '../../shared/campaign/paths.js';
import { InputError, type CampaignPath } from '../../shared/errors.js';
import { hashOf, type Json } from '../../shared/json.js';
import type { Axis } from '../../shared/model.js';
import type { PointResult, Result } from '../../shared/result.js';
import { onePerScheme } from '../figures/curves.js';
import { rankedKeys } from '../figures/sweeps.js';
import { estimateOf, groupBy, schemeNames, type Plotted, type NamedMetric } from '../lookup.js';
import { axisOfKey, describeValue, sweptKeys } from '../names.js';
import { formatSetting } from '../text.js';

export interface NamedResult {
  readonly name: string;
  readonly result: Result;
}

export interface Selection {
  /** A metric, or the name of a curve. */
  readonly metric: string;
  readonly x?: string;
  readonly schemes?: readonly string[];
  /** Swept keys held at one value. */
  readonly where?: Readonly<Record<string, string>>;
}

export interface Series {
  readonly name: string;
  readonly scheme: string;
  readonly points: readonly (Plotted & { x: Json })[];
}

export interface Selected {
  readonly quantity: NamedMetric;
  /** Undefined when the schemes themselves are the x axis. */
  readonly axis: Axis | undefined;
  readonly isCurve: boolean;
  readonly series: readonly Series[];
}

interface Entry {
  run: NamedResult;
  point: PointResult;
  scheme: string;
}

export function select(runs: readonly NamedResult[], selection: Selection): Selected {
  const known = [...new Set(runs.flatMap(({ result }) => schemeNames(result)))];
  const schemes = selection.schemes?.map((name) => requireName('scheme', name, known)) ?? known;
  const held = heldPoints(runs, selection.where ?? {});
  const entries = schemes.flatMap((scheme) =>
    held.flatMap((each) => (Object.hasOwn(each.point.schemes, scheme) ? { ...each, scheme } : [])),
  );
  const metrics = runs.flatMap(({ result }) => result.campaign.metrics);
  const curves = held.flatMap(({ point }) => point.curves.map(({ name }) => `curve:${name}`));
  const bare = !findName(selection.metric, metrics) && findName(`curve:${selection.metric}`, [...new Set(curves)]);
  const name = bare || requireName('metric', selection.metric, [...new Set([...metrics, ...curves])]);
  if (!name.startsWith('curve:')) return metricSeries(entries, name, selection.x);
  if (selection.x) throw new InputError(`${name} has its own x axis; leave out --x`);
  return curveSeries(entries, name.slice('curve:'.length));
}

function heldPoints(runs: readonly NamedResult[], where: Readonly<Record<string, string>>): Omit<Entry, 'scheme'>[] {
  let held = runs.flatMap((run) => run.result.points.map((point) => ({ run, point })));
  for (const [given, text] of Object.entries(where)) {
    const key = keyNamed(given, runs) ?? requireName('swept key', given, everyKey(runs));
    const spellings = ({ run, point }: Omit<Entry, 'scheme'>): string[] => {
      const swept = sweptKeys(run.result).find((each) => each.key === key);
      const value = valueOf(run.result, point, key);
      return [
        ...(swept ? [swept.names[swept.positionOf(point.sweep)]] : []),
        ...(value === undefined ? [] : [formatSetting(value)]),
      ];
    };
    const offered = [...new Set(held.flatMap((each) => spellings(each).slice(0, 1)))];
    held = held.filter((each) =>
      spellings(each).some((name) => name === text || (text !== '' && Number(name) === Number(text))),
    );
    if (held.length === 0) throw new InputError(`no point has ${key} = ${text}; it takes ${offered.join(', ')}`);
  }
  return held;
}

function everyKey(runs: readonly NamedResult[]): string[] {
  return [...new Set(runs.flatMap(({ result }) => Object.keys(result.campaign.sweep)))];
}

/** A swept key, by its whole path or its end. */
function keyNamed(given: string, runs: readonly NamedResult[]): string | undefined {
  const ending = everyKey(runs).filter((key) => `params.${key}`.toLowerCase().endsWith(`.${given.toLowerCase()}`));
  return findName(given, everyKey(runs)) ?? (ending.length === 1 ? ending[0] : undefined);
}

function pathsOf({ campaign }: Result, key: string): CampaignPath[] {
  return parsePaths(campaign, /^(params|schemes)\./.test(key) ? key : `params.${key}`);
}

/** Swept or not, so that runs that each fix a key can be joined along it. */
function valueOf(result: Result, { sweep }: PointResult, key: string): Json | undefined {
  return Object.hasOwn(sweep, key)
    ? sweep[key]
    : (valueAt(result.campaign, pathsOf(result, key)[0]) as Json | undefined);
}

/** All that a scheme's value at this point depends on, but for `x` and the seed. */
function settingsOf({ run: { result }, point, scheme }: Entry, x: string | undefined): string {
  const changes = Object.entries({ ...point.sweep, ...(x !== undefined && { [x]: null }) });
  const { model, params, schemes } = changes
    .flatMap(([key, value]) => pathsOf(result, key).map((path) => ({ path, value })))
    .reduce<unknown>(
      (campaign, { path, value }) => withValue(campaign, path, value),
      result.campaign,
    ) as Result['campaign'];
  return hashOf([model, result.model.version, params, schemes.filter(({ name }) => name === scheme), result.plugins]);
}

function metricSeries(all: readonly Entry[], metric: string, given: string | undefined): Selected {
  const entries = all.filter(({ point, scheme }) => estimateOf(point, scheme, metric));
  if (entries.length === 0) throw new InputError(`these schemes have no value of ${metric} yet`);
  const runs = [...new Set(entries.map(({ run }) => run))];
  const units = new Set(runs.map(({ result }) => result.metrics[metric].unit));
  if (units.size > 1)
    throw new InputError(`${metric} is in ${[...units].join(' and ')} in these runs; plot them apart`);
  const varies = (key: string): boolean =>
    new Set(entries.map(({ point }) => JSON.stringify(point.sweep[key]))).size > 1;
  const x =
    given === undefined
      ? runs.flatMap(({ result }) => rankedKeys(result)).find(({ key }) => varies(key))?.key
      : (keyNamed(given, runs) ?? given);
  const pointOf = ({ run, point, scheme }: Entry): Series['points'][number] => {
    const value = x === undefined ? scheme : valueOf(run.result, point, x);
    if (value !== undefined) return { ...point.schemes[scheme][metric], x: value };
    throw new InputError(`${run.name} has no setting "${x}"; it sweeps ${everyKey([run]).join(', ') || 'nothing'}`);
  };
  // Two runs that cover the same x stay apart, since a line can have but one value there.
  const lines = groupBy(entries, (entry) => settingsOf(entry, x)).flatMap((line) => {
    const repeats = groupBy(line, (entry) => JSON.stringify(pointOf(entry).x)).some(
      (same) => new Set(same.map(({ run }) => run)).size > 1,
    );
    return repeats ? groupBy(line, ({ run }) => run.name) : [line];
  });
  const names = namesOf(lines, x);
  return {
    quantity: { ...runs[0].result.metrics[metric], name: metric },
    axis: x === undefined ? undefined : axisOfKey(runs[0].result, x),
    isCurve: false,
    series: lines.map((line, index) => ({ name: names[index], scheme: line[0].scheme, points: line.map(pointOf) })),
  };
}

function curveSeries(entries: readonly Entry[], name: string): Selected {
  const found = entries.flatMap((entry) =>
    onePerScheme(entry.point.curves.filter((curve) => curve.name === name && curve.scheme === entry.scheme)).map(
      (curve) => ({ entry, curve }),
    ),
  );
  if (found.length === 0) throw new InputError(`these schemes have no curve ${name}`);
  if (new Set(found.map(({ curve }) => `${curve.unit} ${curve.axis.unit}`)).size > 1)
    throw new InputError(`the curve ${name} has other units in each of these runs; plot them apart`);
  const { label, unit, axis } = found[0].curve;
  const names = namesOf(found.map(({ entry }) => [entry]));
  const series = found.map(({ curve }, index) => ({ name: names[index], scheme: curve.scheme, points: curve.points }));
  return { quantity: { name, label, unit, better: 'neither' }, axis, isCurve: true, series };
}

/** Each line by its scheme, then by the swept values and the run where those tell it from another. */
function namesOf(lines: readonly Entry[][], x?: string): string[] {
  const isLone = new Set(lines.map(([{ scheme }]) => scheme)).size === 1;
  const names = lines.map((line) => {
    const [{ run, point, scheme }] = line;
    const siblings = lines.filter(([other]) => other.scheme === scheme && other.run === run).flat();
    const telling = sweptKeys(run.result).filter((key) => {
      const differs = (other: Entry): boolean => key.positionOf(other.point.sweep) !== key.positionOf(point.sweep);
      return key.key !== x && siblings.some(differs) && !line.some(differs);
    });
    const values = telling.map((key) => describeValue(key, key.positionOf(point.sweep)));
    return [...(isLone && values.length > 0 ? [] : [scheme]), ...values].join(', ');
  });
  return names.map((name, index) =>
    names.filter((other) => other === name).length > 1 ? `${lines[index][0].run.name}: ${name}` : name,
  );
}
