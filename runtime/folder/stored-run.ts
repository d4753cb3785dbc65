import { CampaignRun } from '../../coordinator/campaign-run.js';
import { RunFolder, usingFolder } from './run-folder.js';

/** A run as it was last saved, even while another process adds to it. It needs no model, and must not be driven. */
export function readRun(path: string): Promise<CampaignRun> {
  return usingFolder(new RunFolder(path, 'read'), (folder) => new CampaignRun(folder.record().job, folder.store));
}
