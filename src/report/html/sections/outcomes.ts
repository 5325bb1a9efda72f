import { meanOf, sum } from '../../../support/collections.js';
import { type Figures, gallery } from '../charts/figures.js';
import { type Comparison, describeDelay, ranking, sourceOf } from '../comparisons.js';
import type { Markup } from '../markup.js';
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

export function outcomeSection(figures: Figures, comparison: Comparison): Markup {
  const { drawn, focus } = comparison;
  return gallery(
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
}
