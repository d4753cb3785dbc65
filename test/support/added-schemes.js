import { catalog } from '../../dist/models/catalog.js';
import { run } from './in-process.js';

/** Runs a campaign on its model with one more scheme, as made by a function of the plugin kit. */
export async function runWith(scheme, campaign) {
  return run(campaign, { model: (await catalog.load(campaign.model)).withSchemes([scheme]) });
}

/** What a scheme's trials gave, without the closed forms that only a built-in has. */
export function sampledPart(metrics) {
  return Object.entries(metrics).map(([name, { value, stderr, events }]) => ({ name, value, stderr, events }));
}
