import type { Job } from '../../shared/campaign/campaign.js';
import type { Build } from '../../shared/wire/generated/messages.js';

const SAME_VERSIONS = 'use the same versions of Node.js and Faultline everywhere';

/** Why a worker's numbers must not be mixed with this cluster's, if there is a reason. */
export function workerMismatch(worker: Build, own: Build): string | undefined {
  const missing = own.plugins.find((sha256) => !worker.plugins.includes(sha256));
  if (missing) return `it lacks the coordinator's plugin with SHA-256 ${missing}; pass that very file with --plugin`;
  const extra = worker.plugins.find((sha256) => !own.plugins.includes(sha256));
  if (extra) return `it has a plugin that the coordinator lacks (SHA-256 ${extra}); leave it out`;
  for (const { id, version } of own.models) {
    const theirs = versionOf(worker, id);
    if (theirs !== version)
      return `it has ${describe(id, theirs)}, and the coordinator has version ${version}; ${SAME_VERSIONS}`;
  }
  if (worker.canary !== own.canary)
    return `its canary result is wrong: its Math functions round unlike the coordinator's; ${SAME_VERSIONS}`;
  return undefined;
}

/** Why a stored job can take no more trials here, if there is a reason. */
export function jobMismatch({ campaign, modelVersion, plugins, parcels }: Job, own: Build): string | undefined {
  // Its model may be a plugin's. The threads that load it check the version.
  if (parcels?.run)
    return own.acceptsPlugins
      ? undefined
      : 'it brought its own plugins; start the coordinator and the workers with --accept-plugins';
  const missing = plugins.find(({ sha256 }) => !own.plugins.includes(sha256));
  if (missing)
    return `it needs the plugin ${missing.file} (SHA-256 ${missing.sha256}); start the coordinator and the workers with that very file`;
  const version = versionOf(own, campaign.model);
  if (version === modelVersion) return undefined;
  return `its trials were drawn by ${describe(campaign.model, modelVersion)}, and the coordinator has ${describe(campaign.model, version)}; submit it anew, or go back to the Faultline that began it`;
}

function versionOf(build: Build, model: string): number | undefined {
  return build.models.find(({ id }) => id === model)?.version;
}

function describe(model: string, version: number | undefined): string {
  return version === undefined ? `no model ${model}` : `version ${version} of ${model}`;
}
