import js from '@eslint/js';
import globals from 'globals';
import ts from 'typescript-eslint';

const layers = ['cli', 'runtime', 'report', 'coordinator', 'worker', 'models', 'shared'];
const fields = ['ecc', 'dram', 'pcm', 'stt', 'sram', 'nvm', 'yield'];

/** What each layer may import besides itself. */
const below = {
  runtime: ['report', 'coordinator', 'worker', 'models', 'shared'],
  report: ['shared'],
  coordinator: ['shared'],
  worker: ['shared'],
  models: ['shared'],
  shared: [],
};

const upwards = (layer) => ({
  regex: `^(\\.\\./)+(${layers.filter((other) => other !== layer && !below[layer].includes(other)).join('|')})/`,
  message: 'Imports run downwards only: see docs/architecture.md.',
});
const sideways = (field) => ({
  regex: `^(\\.\\./)+(models/)?(${fields.filter((other) => other !== field).join('|')})/`,
  message: 'Fields share code through models/parts only.',
});
const impure = {
  regex: '^(node:)?(fs|net|http|https|http2|os|child_process|worker_threads|perf_hooks|timers)(/|$)',
  message: 'Models are pure: no clock, file or network.',
};
const restrict = (files, ...patterns) => ({
  files: [files],
  rules: {
    'no-restricted-imports': ['error', { patterns }],
    'no-restricted-syntax': [
      'error',
      ...patterns.map(({ regex, message }) => ({
        selector: `ImportExpression[source.value=/${regex.replaceAll('/', '\\u002F')}/]`,
        message,
      })),
    ],
  },
});

export default ts.config(
  { ignores: ['dist/', 'faultline-runs/'] },
  js.configs.recommended,
  ts.configs.strict,
  {
    languageOptions: { globals: globals.node },
    rules: { eqeqeq: 'error', '@typescript-eslint/no-unused-vars': ['error', { ignoreRestSiblings: true }] },
  },
  {
    files: ['index.ts', ...layers.map((layer) => `${layer}/**/*.ts`)],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/no-floating-promises': 'error',
      '@typescript-eslint/no-misused-promises': 'error',
      '@typescript-eslint/no-unsafe-assignment': 'error',
      '@typescript-eslint/no-unsafe-member-access': 'error',
      '@typescript-eslint/no-unsafe-return': 'error',
    },
  },
  ...Object.keys(below).map((layer) => restrict(`${layer}/**/*.ts`, upwards(layer))),
  ...[...fields, 'parts'].map((field) =>
    restrict(`models/${field}/**/*.ts`, upwards('models'), sideways(field), impure),
  ),
  {
    files: ['models/**/*.ts'],
    rules: {
      'no-restricted-globals': ['error', 'Date', 'performance', 'process', 'fetch'],
      'no-restricted-properties': ['error', { object: 'Math', property: 'random' }],
    },
  },
  {
    files: ['test/**'],
    rules: { '@typescript-eslint/no-explicit-any': 'off', '@typescript-eslint/no-non-null-assertion': 'off' },
  },
);
