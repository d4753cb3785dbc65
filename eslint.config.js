import { readdirSync } from 'node:fs';
import js from '@eslint/js';
import globals from 'globals';
import ts from 'typescript-eslint';

const layers = ['cli', 'runtime', 'report', 'coordinator', 'questions', 'worker', 'models', 'shared'];
const foldersIn = (path) => readdirSync(new URL(path, import.meta.url)).filter((name) => !name.includes('.'));
const fields = foldersIn('models').filter((name) => name !== 'parts');
const models = fields.flatMap((field) => foldersIn(`models/${field}`));

/** What each layer may import besides itself. */
const below = {
  runtime: ['report', 'coordinator', 'worker', 'models', 'shared'],
  report: ['shared'],
  coordinator: ['questions', 'shared'],
  questions: ['shared'],
  worker: ['shared'],
  models: ['shared'],
  shared: [],
};

const upwards = (layer) => ({
  regex: `^(\\.\\./)+(${layers.filter((other) => other !== layer && !below[layer].includes(other)).join('|')})/`,
  message: 'Imports run downwards only: see docs/architecture.md.',
});
const intoAModel = {
  regex: `^(\\.\\./)+(models/)?((${fields.join('|')})/)?(${models.join('|')})/`,
  message: 'Models share code through models/parts only.',
};
const impure = {
  regex: '^(node:)?(fs|net|http|https|http2|os|child_process|worker_threads|perf_hooks|timers)(/|$)',
  message: 'Models are pure: no clock, file or network.',
};
const syntax = [
  {
    selector: [
      "BinaryExpression[operator='**']:not([left.value=2][right.raw=/^\\d+$/], [left.value=2][right.argument.raw=/^\\d+$/], [left.bigint], [right.bigint], [left.callee.name='BigInt'], [right.callee.name='BigInt'])",
      "AssignmentExpression[operator='**=']",
      "MemberExpression[object.name='Math'][property.name='pow']",
    ].join(),
    message: 'Engines round powers differently: use pow or square from shared/numerics/power.ts.',
  },
  {
    selector: "ExportNamedDeclaration > VariableDeclaration[kind!='const']",
    message: 'The bundled command copies what it imports, so it would not see a variable change.',
  },
];
const restrict = (files, ...patterns) => ({
  files: [files],
  rules: {
    'no-restricted-imports': ['error', { patterns }],
    'no-restricted-syntax': [
      'error',
      ...syntax,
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
      '@typescript-eslint/no-base-to-string': ['error', { checkUnknown: false }],
      '@typescript-eslint/no-floating-promises': 'error',
      '@typescript-eslint/no-misused-promises': 'error',
      '@typescript-eslint/no-unsafe-assignment': 'error',
      '@typescript-eslint/no-unsafe-member-access': 'error',
      '@typescript-eslint/no-unsafe-return': 'error',
    },
  },
  ...Object.keys(below).map((layer) => restrict(`${layer}/**/*.ts`, upwards(layer))),
  restrict('models/*/**/*.ts', upwards('models'), intoAModel, impure),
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
