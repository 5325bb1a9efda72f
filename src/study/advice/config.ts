// The configuration that deploys a piece of advice.
import { isIP } from 'node:net';
import type { ProxyConfig } from '../../proxy/deployment.js';
import { proxyNamed } from '../../proxy/registry.js';
import { indices } from '../../support/collections.js';
import { UsageError } from '../../support/errors.js';
import { type ListOption, splitList } from '../../support/lists.js';
import { plural, quote } from '../../support/text.js';
import { formatBytes, formatSize } from '../../support/units.js';
import type { Trace } from '../../trace/trace.js';
import { advisedRuns, type Advice } from './result.js';
import { unfilledBytes } from './sizing.js';

/** The last label starts with a letter, or a resolver may read the name as an address. */
const HOST_NAME = /^(?=.{1,253}$)(?:[a-z\d][\w-]{0,62}\.)*[a-z][\w-]{0,62}$/i;
/** In an ACL, Squid reads these as every address. */
const WILDCARD = /^(?:all|ipv4|ipv6|[0.:]+)$/i;

/** Hosts are the only users' text in a configuration, so each must be one harmless word. */
export function parseHosts(list: ListOption, caches?: number): string[] {
  const hosts = splitList('--hosts', list).flatMap((item) => item.split('/'));
  const seen = new Set<string>();
  for (const host of hosts) {
    const isAddress = isIP(host) !== 0 && !host.includes('%');
    if (!(isAddress || HOST_NAME.test(host)) || WILDCARD.test(host)) {
      throw new UsageError(`--hosts: ${quote(host)} is not one host's name or address.`);
    }
    if (seen.has(host.toLowerCase())) throw new UsageError(`--hosts has ${quote(host)} twice.`);
    seen.add(host.toLowerCase());
  }
  if (caches === undefined || caches === hosts.length) return hosts;
  throw new UsageError(
    `--hosts has ${plural(hosts.length, 'host')} for ${plural(caches, 'cache')}. Give one each.`,
  );
}

/** Host by host; the first has the `cache_peer` lines. Without hosts, addresses are examples. */
export function squidConfigs(trace: Trace, advice: Advice, given?: ListOption): ProxyConfig[] {
  const [run] = advice.runs;
  const hosts =
    given === undefined
      ? indices(run.cacheCount).map((cache) => `192.0.2.${cache + 1}`)
      : parseHosts(given, run.cacheCount);
  const sizeBytes = run.sizeBytes.map((bytes) => bytes / trace.input.rules.sample);
  const { deployment } = proxyNamed(run.proxy ?? 'squid');
  // The lines get copied without the advice around them, so they carry this warning themselves.
  return deployment.configure(advice.winner, { ...run, hosts, sizeBytes }).map((config) => {
    const cache = hosts.indexOf(config.host);
    const filled =
      config.role === 'cache' ? unfilledBytes(trace, advisedRuns(advice), cache) : null;
    if (filled === null) return config;
    const remark = `# The log fills only ${formatBytes(filled)} of this cache's ${formatSize(sizeBytes[cache])}.`;
    return { ...config, text: `${config.text}${remark}\n` };
  });
}
