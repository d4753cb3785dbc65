import type { Command } from 'commander';
import type { ClientOptions, ClusterClient } from '../../runtime/cluster/client.js';
import { connectCluster } from '../../runtime/cluster/connect.js';
import { withClientFlags } from './options.js';

export async function usingClient(command: Command, use: (client: ClusterClient) => Promise<void>): Promise<void> {
  const client = await connectCluster(command.opts<ClientOptions>());
  try {
    await use(client);
  } finally {
    client.close();
  }
}

/** A command about one campaign of a cluster. */
export function campaignCommand(program: Command, name: string, description: string): Command {
  return withClientFlags(program.command(name).description(description).argument('<id>', 'as `submit` printed it'));
}
