import type { Logger } from '../../shared/log.js';
import type { ContentFolder } from '../../shared/wire/content-folder.js';
import type { Build } from '../../shared/wire/generated/messages.js';
import type { Analyst } from './analyst.js';
import type { Campaigns } from './campaigns.js';
import type { Dispatcher } from './dispatcher.js';
import type { GroupCommit } from './group-commit.js';
import type { Roster } from './roster.js';
import type { ShardQueue } from './shard-queue.js';

/** What a coordinator's services work with. */
export interface Parts {
  readonly campaigns: Campaigns;
  readonly roster: Roster;
  readonly queue: ShardQueue;
  readonly dispatcher: Dispatcher;
  readonly commits: GroupCommit;
  readonly uploads: ContentFolder;
  readonly analyst: Analyst;
  readonly build: Build;
  readonly logger: Logger;
  /** Stops the coordinator with this error: it must not go on once its store fails. */
  halt(error: unknown): void;
  /** Aborted when the coordinator is stopping. */
  readonly stopping: AbortSignal;
}
