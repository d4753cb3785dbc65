/** Each command loads what it needs inside its action, so that start-up stays short. */
import { readFileSync } from 'node:fs';
import { Command, Option } from 'commander';
import { addBackup } from './cluster/backup.js';
import { addCancel } from './cluster/cancel.js';
import { addCluster } from './cluster/cluster.js';
import { addCoordinator } from './cluster/coordinator.js';
import { addDelete } from './cluster/delete.js';
import { addExtend } from './cluster/extend.js';
import { addResults } from './cluster/results.js';
import { addStatus } from './cluster/status.js';
import { addSubmit } from './cluster/submit.js';
import { addWatch } from './cluster/watch.js';
import { addWorker } from './cluster/worker.js';
import { EXIT, reportFailure } from './exit.js';
import { addCompare } from './compare.js';
import { addImport } from './import.js';
import { addReplay } from './replay.js';
import { addReport } from './report.js';
import { addInit } from './init.js';
import { addMerge } from './merge.js';
import { addModels } from './models.js';
import { addNew } from './new.js';
import { addPlot } from './plot.js';
import { addShow } from './show.js';
import { addResume } from './resume.js';
import { addRun } from './run.js';
import { addValidate } from './validate.js';
import { addVerify } from './verify.js';

const manifest = JSON.parse(readFileSync(new URL('../../package.json', import.meta.url), 'utf8')) as Record<
  string,
  string
>;

const program = new Command('faultline')
  .description(manifest.description)
  .version(manifest.version)
  .addOption(new Option('--log-level <level>', 'debug, info, warn, error or silent').env('FAULTLINE_LOG_LEVEL'))
  .exitOverride();

program.commandsGroup('Getting started:');
addModels(program);
addInit(program);
addNew(program);
addImport(program);

program.commandsGroup('Running on this machine:');
addRun(program);
addResume(program);
addValidate(program);
addMerge(program);

program.commandsGroup('Using a stored run:');
addShow(program);
addReport(program);
addPlot(program);
addCompare(program);
addReplay(program);
addVerify(program);

program.commandsGroup('Running on a cluster:');
addCluster(program);
addCoordinator(program);
addWorker(program);
addSubmit(program);
addWatch(program);
addStatus(program);
addResults(program);
addCancel(program);
addExtend(program);
addDelete(program);
addBackup(program);

process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  // A reader such as `head` has seen enough.
  if (error.code === 'EPIPE') return;
  process.stderr.write(`faultline: cannot write the output: ${error.message}\n`);
  process.exitCode = EXIT.failed;
});

export async function runProgram(): Promise<void> {
  await program.parseAsync().catch((error: unknown) => (process.exitCode = reportFailure(error)));
}
