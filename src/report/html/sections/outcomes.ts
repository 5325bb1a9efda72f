import { meanOf, sum } from '../../../support/collections.js';
import { formatCount, formatPercent } from '../../../support/text.js';
import { formatBytes } from '../../../support/units.js';
import { type Figures, gallery } from '../charts/figures.js';
import { type Comparison, describeDelay, ranking, sourceOf } from '../comparisons.js';
import { markup, type Markup, note, table } from '../markup.js';
import { COLOURS } from '../charts/palette.js';
import type { StoredResult } from '../records.js';

const PARTS = [
  { label: 'local', colour: COLOURS[0], ink: '#fff' },
  { label: 'peer', colour: COLOURS[1], ink: '#000' },
  { label: 'origin', colour: '#d0d0d0', ink: '#000' },
];

const AMOUNTS = {
  requests: (r: StoredResult) => [r.localRequests, r.peerRequests, r.originRequests],
  bytes: (r: StoredResult) => [r.localBytes, r.peerBytes, r.originBytes],
};

function httpTable({ candidates, focus, setup }: Comparison): Markup | false {
  if (setup.proxy === undefined) return false;
  const rows = ranking(candidates, focus).map(({ label, results }) => {
    const mean = (amount: (result: StoredResult) => number | null): number =>
      meanOf(results, (result) => amount(result) ?? 0);
    const requests = mean((result) => sum(AMOUNTS.requests(result)));
    return [
      label,
      formatPercent(
        mean((result) => result.revalidatedRequests),
        requests,
      ),
      formatPercent(
        mean((result) => result.uncacheableRequests),
        requests,
      ),
      formatCount(mean((result) => result.httpOriginRequests)),
      formatBytes(mean((result) => result.httpOriginBytes)),
    ];
  });
  return markup`${table(['Policy', 'Revalidated', 'Uncacheable', 'Requests to origins', 'Bytes from origins'], rows, 1)}${note(
    'A revalidated request waits for the origin, and so counts as origin in the charts.',
  )}`;
}

export function outcomeSection(figures: Figures, comparison: Comparison): Markup {
  const { drawn, focus } = comparison;
  const charts = gallery(
    Object.entries(AMOUNTS).map(([unit, amountsOf]) =>
      figures.bars({
        name: unit,
        title: `By ${unit}, at ${describeDelay(focus)}`,
        source: sourceOf(comparison),
        x: { label: `Share of measured ${unit} (%)`, domain: [0, 100] },
        of: 'Policy, fastest first',
        parts: PARTS,
        bars: ranking(drawn, focus).map(({ label, results }) => ({
          label,
          amounts: PARTS.map((_, i) =>
            meanOf(results.map(amountsOf), (amounts) => (100 * amounts[i]) / sum(amounts)),
          ),
        })),
        format: (percent) => `${percent.toFixed(1)}%`,
      }),
    ),
  );
  return markup`${charts}${httpTable(comparison)}`;
}
