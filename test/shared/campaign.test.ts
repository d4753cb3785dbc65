import { join } from 'node:path';
import { expect, test } from 'vitest';
import { InputError, loadCampaign } from '../../dist/index.js';
import { bytesOf, formatDuration, secondsOf } from '../../dist/shared/campaign/quantities.js';
import { scratch } from '../support/cli.js';

const CLEAN = `model: dram-field
params:
  rates: { permanent: { multiBank: 14.5 } }
  nodes: 1000000
schemes:
  - name: a
    code: chipkill-18
    scrub: 24h
    onDieEcc: true
    repair: { kind: relaxfault, maxWays: 4 }
metrics: [ueProbability]
sweep:
  scale: [1, 10]
  schemes.a.scrub: [24h, never]
stop: { trials: 1000 }
`;

const load = (content) => loadCampaign(join(scratch({ 'c.yaml': content }), 'c.yaml'));

test.each([
  ['a byte-order mark and CRLF', `\ufeff${CLEAN.replaceAll('\n', '\r\n')}`],
  ['UTF-16LE', Buffer.from(`\ufeff${CLEAN}`, 'utf16le')],
  ['UTF-16BE with no mark', Buffer.from(CLEAN, 'utf16le').swap16()],
  ['capitals', CLEAN.toUpperCase().replace('NAME: A', 'NAME: a')],
  ['quoted values', CLEAN.replace('14.5', '"14,5"').replace('true', '"yes"').replace('[1, 10]', '["1", "10"]')],
  ['a Latin-1 comment', Buffer.from(`# café\n${CLEAN}`, 'latin1')],
  ['no-break spaces', CLEAN.replaceAll(': ', ':\u00a0')],
  ['1e6', CLEAN.replace('1000000', '1e6')],
  ['1_000_000', CLEAN.replace('1000000', '1_000_000')],
  ['other units', CLEAN.replace('24h', '1 day').replace('24h', '1440 minutes')],
])('a campaign with %s equals the clean one', async (_name, content) => {
  expect(JSON.stringify(await load(content))).toBe(JSON.stringify(await load(CLEAN)));
});

const aliasBomb = [
  'a: &a0 [1, 1]',
  ...Array.from({ length: 30 }, (_, level) => `k${level}: &a${level + 1} [*a${level}, *a${level}]`),
];

test.each([
  ['nodes:', 'node:', /c\.yaml:4: params\.node: unknown key "node"; did you mean "nodes"\?/],
  ['dram-field', 'dram-feild', /c\.yaml:1: model: unknown model "dram-feild"; did you mean "dram-field"/],
  ['chipkill-18', 'chipkill18', /c\.yaml:7: .*did you mean "chipkill-18"/],
  ['relaxfault', 'relax-fault', /c\.yaml:10: .*unknown kind "relax-fault"; did you mean "relaxfault"/],
  ['[ueProbability]', '[ueProb]', /c\.yaml:11: metrics\[0\]: unknown metric "ueProb"; .*ueProbability/],
  ['14.5', '-1', /c\.yaml:3: params\.rates\.permanent\.multiBank: must be at least 0, but is -1/],
  ['14.5', '14,5', /c\.yaml:3: .*a comma ends a value/],
  ['multiBank', 'multibanks', /c\.yaml:3: .*did you mean "multiBank"/],
  [
    'nodes: 1000000',
    'devices: 16',
    /c\.yaml:7: schemes\[0\]\.code: this code does not fit 16 x4 devices: .*set devices: 18/,
  ],
  ['nodes: 1000000', 'rows: 1e12', /c\.yaml:4: params\.rows: must be at most 16777216/],
  ['nodes: 1000000', 'nodes: 1,000', /c\.yaml:4: .*"1,000" is ambiguous/],
  ['nodes: 1000000', 'years: .nan', /c\.yaml:4: params\.years: must be a finite number/],
  [
    'nodes: 1000000',
    'variation: { acceleration: 1000 }',
    /c\.yaml:4: params\.variation: hot hardware alone would exceed/,
  ],
  ['maxWays: 4', 'maxWays: 17', /c\.yaml:10: .*only 16 ways/],
  ['metrics:', '  - name: a\nmetrics:', /c\.yaml:11: schemes\[1\]\.name: two schemes are named "a"/],
  ['[24h, never]', '[24, never]', /c\.yaml:14: .*"24" is not a positive duration with a unit/],
  ['[1, 10]', '[1, -10]', /c\.yaml:13: sweep\.scale\[1\]: must be at least 0/],
  ['[1, 10]', '[1, 1.0]', /c\.yaml:13: .*listed twice/],
  ['scale:', 'scal:', /c\.yaml:13: .*did you mean "scale"/],
  ['schemes.a.', 'schemes.b.', /c\.yaml:14: .*unknown scheme "b"/],
  [
    '[1, 10]',
    `[${Array.from({ length: 5001 }, (_, index) => index)}]`,
    /c\.yaml:12: sweep: 10002 points are more than the limit/,
  ],
  ['trials: 1000', 'trials: 1000, relativeError: 0.1', /c\.yaml:15: stop: give either trials or a precision/],
  ['trials: 1000', 'metric: sdc', /c\.yaml:15: stop\.metric: .*among the campaign's metrics/],
  ['  nodes', '\tnodes', /c\.yaml:4: not valid YAML/],
  ['1000000', `${'['.repeat(20_000)}${']'.repeat(20_000)}`, /nested deeper than 32/],
  ['1000000', `${'['.repeat(40)}${']'.repeat(40)}`, /nested deeper than 32/],
  [CLEAN, aliasBomb.join('\n'), /more than 100 YAML aliases/],
  [CLEAN, '#'.repeat(2 ** 20 + 1), /larger than the limit/],
  [CLEAN, '', /a campaign is a mapping/],
])('mistake %# is named with its line', async (from, to, message) => {
  const error = await load(CLEAN.replace(from, to)).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(InputError);
  expect(error.message).toMatch(message);
});

test('a name in a legacy code page is not guessed at', async () => {
  await expect(load(Buffer.from(`${CLEAN}name: café`, 'latin1'))).rejects.toThrow(
    /c\.yaml:16: .*save the file as UTF-8/,
  );
});

test('durations and sizes have one meaning each', () => {
  expect(['2 weeks', '1.5h', '365 d', '500ms', '10 µs'].map((text) => formatDuration(secondsOf(text)))).toEqual([
    '336h',
    '90min',
    '1y',
    '500ms',
    '10us',
  ]);
  expect(['4 GiB', '64kib', '4096', '1.5 KiB'].map(bytesOf)).toEqual([2 ** 32, 65536, 4096, 1536]);
  expect(() => bytesOf('4 GB')).toThrow(/ambiguous: write 4 GiB/);
});
