#!/usr/bin/env node
import { keepCompiledCode, loadBundled } from '../runtime/bundled.js';
import type * as Program from './program.js';

const { runProgram } = await loadBundled<typeof Program>('cli/program.js');
await runProgram();
if (!process.exitCode) keepCompiledCode();
