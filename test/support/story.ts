import { open } from './in-process.js';

/** The events that a model tells of the first trial of a campaign. */
export async function firstStory(campaign) {
  const { job, runner } = await open(campaign);
  const point = await runner.prepare(job.points[0].spec);
  const { sampler } = point.experiment;
  const events: any[] = [];
  const block = { ...point.blocksOf(sampler, 0)(0, 1), replay: { trial: 0, log: (event) => events.push(event) } };
  await sampler.runBlock(block, { set() {}, addToSeries() {}, endTrial() {} });
  return events;
}
