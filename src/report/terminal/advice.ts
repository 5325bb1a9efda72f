// Advice for the terminal, and its ranking as rows.
import type { ProxyConfig } from '../../proxy/deployment.js';
import { proxyNamed } from '../../proxy/registry.js';
import type { Rows } from '../../store/types.js';
import { type Advice, isAnswered, type Ranked } from '../../study/advice/result.js';
import { formatPercent, formatShare } from '../../support/text.js';
import { adviceLegend, adviceTable } from '../advice-table.js';
import { setupHeadline } from '../headline.js';
import { explanation } from './advice-sentences.js';
import { formatLatency, paragraphs, renderTable } from './table.js';
import { wrap } from './wrap.js';

function mainTable(advice: Advice): string {
  const cells = adviceTable(advice, advice.runs[0].cacheCount);
  const [headings, ...rows] = cells;
  const columns = headings.map((heading, i) => ({
    heading,
    align: i === 0 ? ('left' as const) : undefined,
    cell: (row: string[]) => row[i],
  }));
  return [renderTable(columns, rows), ...adviceLegend(cells)].join('\n');
}

function marginCell({ behind }: Ranked): string {
  if (behind === null) return '';
  const { mean, low, high } = behind;
  return (
    formatShare(mean) +
    (low === null || high === null ? '' : ` (${formatShare(low)} to ${formatShare(high)})`)
  );
}

function marginTable({ ranking }: Advice): string {
  const table = renderTable<Ranked>(
    [
      { heading: 'policy', align: 'left', cell: ({ policy }) => policy },
      { heading: 'latency', cell: ({ latency }) => formatLatency(latency) },
      { heading: 'local', cell: ({ requests }) => formatPercent(requests.local) },
      { heading: 'peer', cell: ({ requests }) => formatPercent(requests.peer) },
      { heading: 'origin', cell: ({ requests }) => formatPercent(requests.origin) },
      { heading: 'the first is faster by', cell: marginCell },
    ],
    ranking,
  );
  // The main table has said what latency is, unless it shows milliseconds.
  const latency =
    ranking[0].meanMs === null ? '' : 'Latency is the wait divided by the wait with no cache. ';
  return `${table}\n${wrap(`${latency}D is a peer's response time as a share of the origin's.`)}`;
}

/** The first host's lines stand for all. */
function configSection(file: string, configs: ProxyConfig[], hostsGiven: boolean): string[] {
  const [{ host }] = configs;
  const names = configs.some(({ text }) => /192\.0\.2\./.test(text));
  const others = configs.some((each) => each.host !== host)
    ? ' on the first host; --json has the others'
    : '';
  return [
    wrap(
      `For ${file}${others}.${names && !hostsGiven ? '\nThe addresses are examples; --hosts gives yours.' : ''}`,
    ),
    ...configs
      .filter((each) => each.host === host)
      .map(
        ({ text }, i) =>
          `${i > 0 ? `A second ${file}, for another process:\n\n` : ''}${text.trimEnd()}`,
      ),
  ];
}

export function renderAdvice(
  advice: Advice,
  configs: ProxyConfig[],
  { hosts, explain }: { hosts?: string; explain?: boolean },
): string {
  const {
    summary,
    notes,
    evidence,
    runs: [run],
  } = advice;
  const { deployment, logformat } = proxyNamed(run.proxy ?? 'squid');
  const answered = isAnswered(advice);
  const setup =
    advice.noise === 'assignment' && advice.seeds > 1
      ? { ...run, assign: `${run.assign} (${advice.seeds} seeds)` }
      : run;
  // Squid's tags tell nearly as much as its headers. Those of other programs do not.
  const needsHeaders =
    evidence !== null && evidence !== 'headers' && (explain || run.proxy !== 'squid');
  return paragraphs(
    wrap(summary.join('\n')),
    explain && !answered && 'The figures below are what the replays gave. They are not advice.',
    (answered || explain) && mainTable(advice),
    notes.length > 0 && wrap(notes.join('\n')),
    ...(explain
      ? [
          setupHeadline(setup, run.sizeBytes),
          run.cacheCount > 1 && marginTable(advice),
          ...explanation(advice).map(wrap),
        ]
      : []),
    ...(answered ? configSection(deployment.file, configs, hosts !== undefined) : []),
    needsHeaders && `For a surer answer, log the caching headers:\n${logformat}`,
  );
}

export function adviceToRows({ ranking, winner, verdict, sizing, seeds, peerDelay }: Advice): Rows {
  return {
    columns: [
      ...['rank', 'policy', 'winner', 'peer_delay', 'seeds', 'latency', 'mean_ms'],
      ...['local_share', 'peer_share', 'origin_share', 'origin_byte_share'],
      ...['behind', 'behind_low', 'behind_high', 'within_noise', 'verdict', 'size_bytes'],
    ],
    rows: ranking.map(({ policy, latency, meanMs, requests, originBytes, behind }, place) => {
      const { mean = null, low = null, high = null, withinNoise = null } = behind ?? {};
      return [
        ...[place + 1, policy, Number(policy === winner), peerDelay, seeds, latency, meanMs],
        ...[requests.local, requests.peer, requests.origin, originBytes],
        ...[mean, low, high, withinNoise === null ? null : Number(withinNoise)],
        ...[verdict, sizing.recommendedBytes],
      ];
    }),
  };
}
