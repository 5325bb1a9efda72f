// What Squid did with its clients' requests, by its own result tags. Predictions are judged against
// these counts, so they are made without the library's reader.
import ipaddr from 'ipaddr.js';

/** `revalidated` is a stale copy that the origin confirmed. A copy that it replaced is a miss. */
function outcomeOf(tag, status, hierarchy) {
  if (tag.includes('REFRESH_UNMODIFIED')) return 'revalidated';
  if (hierarchy.includes('SIBLING_HIT')) return 'sibling';
  // A miss that was answered without any server read a copy that was still arriving.
  const joined = tag.startsWith('TCP_MISS') && status !== '000' && hierarchy.includes('HIER_NONE');
  return tag.includes('_HIT') || joined ? 'local' : 'miss';
}

/** `logs` are the texts of native logs. Peers' requests and the 404s of start-up are left out. */
export function countOutcomes(logs, clientSubnet) {
  const clients = ipaddr.parseCIDR(clientSubnet);
  const none = () => ({ miss: 0, local: 0, sibling: 0, revalidated: 0 });
  const counts = { requests: 0, outcomes: none(), loggedBytes: none() };
  // What follows the last newline is empty, or still being written.
  for (const line of logs.flatMap((log) => log.split('\n').slice(0, -1))) {
    const [, , client, result, bytes, method, , , hierarchy] = line.split(/ +/);
    const [tag, status] = result.split('/');
    if (method !== 'GET' || status === '404' || !ipaddr.parse(client).match(clients)) continue;
    const outcome = outcomeOf(tag, status, hierarchy);
    counts.requests++;
    counts.outcomes[outcome]++;
    counts.loggedBytes[outcome] += Number(bytes);
  }
  return counts;
}
