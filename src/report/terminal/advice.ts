// Advice for the terminal, and its ranking as rows.
import type { Advice, Ranked } from '../../study/advice/advice.js';
import type { Rows } from '../../store/types.js';
import { formatCount, formatPercent, formatShare } from '../../support/text.js';
import type { Trace } from '../../trace/trace.js';
import { adviceParagraphs } from './advice-sentences.js';
import { setupHeadline, traceHeadline } from '../headline.js';
import type { ProxyConfig as SquidConfig } from '../../proxy/deployment.js';
import { formatLatency, paragraphs, renderTable, type TableColumn } from './table.js';
import { wrap } from './wrap.js';

function marginCell({ behind }: Ranked): string {
  if (behind === null) return '';
  const { mean, high, withinNoise } = behind;
  if (mean === 0 && high === null) return 'a tie';
  if (high === null) return formatShare(mean);
  return `${withinNoise ? '(noise) ' : ''}${formatShare(mean)} ±${formatShare(high - mean)}`;
}

function rankingTable({ ranking }: Advice): string {
  const time: TableColumn<Ranked> = {
    heading: 'mean ms',
    cell: ({ meanMs }) => formatCount(meanMs ?? 0),
  };
  const columns: TableColumn<Ranked>[] = [
    { heading: 'policy', align: 'left', cell: ({ policy }) => policy },
    { heading: 'latency', cell: ({ latency }) => formatLatency(latency) },
    ...(ranking[0].meanMs === null ? [] : [time]),
    { heading: 'local', cell: ({ requests }) => formatPercent(requests.local) },
    { heading: 'peer', cell: ({ requests }) => formatPercent(requests.peer) },
    { heading: 'origin', cell: ({ requests }) => formatPercent(requests.origin) },
    { heading: 'byte hits', cell: ({ originBytes }) => formatPercent(1 - originBytes) },
    { heading: 'the first is faster by', cell: marginCell },
  ];
  return (
    `${renderTable(columns, ranking)}\n` +
    "Latency is a share of having no cache; D is a peer's response time as a share of the origin's."
  );
}

/** The first host's lines stand for all. */
function configSection({ winner }: Advice, configs: SquidConfig[], hostsGiven: boolean): string[] {
  if (winner === 'isolated') return ['No cache_peer lines are needed.'];
  const others =
    winner === 'carp'
      ? 'Each host runs two Squids, which differ from these only in unique_hostname and the store'
      : 'Each of the others lists all but itself';
  return [
    wrap(
      `For squid.conf on the first host. ${others}; --json has them all.` +
        (hostsGiven ? '' : ' The addresses are examples: give yours with --hosts.'),
    ),
    ...configs.filter(({ host }) => host === configs[0].host).map(({ text }) => text.trimEnd()),
  ];
}

export function renderAdvice(
  trace: Trace,
  advice: Advice,
  configs: SquidConfig[],
  hostsGiven: boolean,
): string {
  const [run] = advice.runs;
  const manyAssignments = advice.noise === 'assignment' && advice.seeds > 1;
  const setup = manyAssignments ? { ...run, assign: `random (${advice.seeds} seeds)` } : run;
  return paragraphs(
    `${traceHeadline(trace)}\n${setupHeadline(setup, run.sizeBytes)}`,
    ...adviceParagraphs(advice).map(wrap),
    advice.verdict !== 'tunnels' && run.cacheCount > 1 && rankingTable(advice),
    ...configSection(advice, configs, hostsGiven),
  );
}

export function adviceToRows({ ranking, winner, seeds, peerDelay }: Advice): Rows {
  return {
    columns: [
      ...['rank', 'policy', 'winner', 'peer_delay', 'seeds', 'latency', 'mean_ms'],
      ...['local_share', 'peer_share', 'origin_share', 'origin_byte_share'],
      ...['behind', 'behind_low', 'behind_high', 'within_noise'],
    ],
    rows: ranking.map(({ policy, latency, meanMs, requests, originBytes, behind }, place) => {
      const { mean = null, low = null, high = null, withinNoise = null } = behind ?? {};
      return [
        ...[place + 1, policy, Number(policy === winner), peerDelay, seeds, latency, meanMs],
        ...[requests.local, requests.peer, requests.origin, originBytes],
        ...[mean, low, high, withinNoise === null ? null : Number(withinNoise)],
      ];
    }),
  };
}
