// Writes the TypeScript types of proto/. With --check, it only says whether they are current.
import { readFileSync, writeFileSync } from 'node:fs';
import { format, resolveConfig } from 'prettier';
import protobuf from 'protobufjs';
import { protoRoot } from '../dist/shared/wire/schema.js';

const TARGET = 'shared/wire/generated/messages.ts';
const SCALARS = { string: 'string', bool: 'boolean', bytes: 'Uint8Array' };

const within = (namespace) => (namespace.nestedArray ?? []).flatMap((child) => [child, ...within(child)]);
const declared = (kind) => within(protoRoot()).filter((item) => item instanceof kind);

function fieldOf({ name, parent, type, resolvedType, repeated, partOf }) {
  const value = resolvedType?.name ?? SCALARS[type] ?? 'number';
  // See shared/wire/layer-codec.ts.
  if (parent.name === 'Layer') return `${name}: Float64Array;`;
  if (repeated) return `${name}: readonly ${value}[];`;
  if (partOf) return `${name}?: ${value};`;
  return resolvedType instanceof protobuf.Type ? `${name}: ${value} | null;` : `${name}: ${value};`;
}

function messageOf({ name, fieldsArray }) {
  return fieldsArray.length === 0
    ? `export type ${name} = Record<string, never>;`
    : `export interface ${name} {\n${fieldsArray.map(fieldOf).join('\n')} }`;
}

function enumOf({ name, values }) {
  return `export type ${name} = ${Object.keys(values).map(JSON.stringify).join(' | ')};`;
}

function methodOf({ name, requestStream, responseStream, resolvedRequestType, resolvedResponseType }) {
  const kind = requestStream ? (responseStream ? 'duplex' : 'upload') : responseStream ? 'download' : 'unary';
  return `${name}: { kind: '${kind}'; request: ${resolvedRequestType.name}; response: ${resolvedResponseType.name} };`;
}

function serviceOf({ fullName, methodsArray }) {
  return `'${fullName.slice(1)}': {\n${methodsArray.map(methodOf).join('\n')} };`;
}

const source = [
  '// Generated from proto/ by `npm run generate`. Do not edit.',
  `export interface Services {\n${declared(protobuf.Service).map(serviceOf).join('\n')} }`,
  ...declared(protobuf.Enum).map(enumOf),
  ...declared(protobuf.Type).map(messageOf),
].join('\n\n');
const text = await format(source, { ...(await resolveConfig(TARGET)), filepath: TARGET });

if (!process.argv.includes('--check')) writeFileSync(TARGET, text);
else if (readFileSync(TARGET, 'utf8') !== text) {
  console.error(`${TARGET} is out of date; run: npm run generate`);
  process.exitCode = 1;
}
