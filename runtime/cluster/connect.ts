import type { ClientOptions, ClusterClient } from './client.js';

/** A client of a coordinator; close it when done. The token defaults to FAULTLINE_TOKEN. gRPC is loaded only now. */
export async function connectCluster(options: ClientOptions = {}): Promise<ClusterClient> {
  const { ClusterClient } = await import('./client.js');
  return new ClusterClient({ ...options, token: options.token ?? process.env.FAULTLINE_TOKEN });
}
