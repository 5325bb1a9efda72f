// Results as rows, for CSV.
import type { CurveResult } from '../study/curve/curve.js';
import type { RunResult } from '../run/result.js';
import type { Table4MeanRow } from '../study/table4/seeds.js';
import type { CellName, Table4Result } from '../study/table4/table4.js';
import { totalOf } from '../replay/metrics.js';
import { boundColumns, distanceFromBound } from '../run/bounds.js';
import { httpColumns } from '../run/http-columns.js';
import { estimateColumns } from '../run/sampling.js';
import { columnsOf, ROW_SETTINGS } from '../run/settings/record.js';
import type { Comparison } from '../store/comparison.js';
import type { Rows } from '../store/types.js';
import { splitCamelCase, suffixed } from '../support/text.js';
import { objectsToRows } from './rows.js';

function gapColumns(run: RunResult): Record<string, number | null> {
  const gap = run.bound && distanceFromBound(run, run.bound);
  return {
    latency_gap: gap?.latency ?? null,
    hit_ratio_gap: gap?.hitRatio ?? null,
    byte_hit_ratio_gap: gap?.byteHitRatio ?? null,
  };
}

/** The names are those of the database's views `results` and `estimates`. */
export function runsToRows(runs: readonly RunResult[]): Rows {
  const added = ROW_SETTINGS.last.filter(({ field }) => runs.some((run) => field in run));
  return objectsToRows(
    runs.map((run) => ({
      policy: run.policy,
      delay: run.delay,
      latency: run.latency,
      ...suffixed(run.requests, 'requests'),
      ...suffixed(run.bytes, 'bytes'),
      ...suffixed(run.responseMs, 'ms'),
      detours: run.detours,
      evictions: run.evictions,
      duplicate_share: run.duplicateShare,
      ceiling_latency: run.ceiling.latency,
      ...columnsOf(run, ROW_SETTINGS.first),
      peer_delay: run.peerDelay,
      ...columnsOf(
        run,
        ROW_SETTINGS.rest.filter(({ part }) => part !== 'cost'),
      ),
      messages: totalOf(run.messages),
      ...suffixed(run.messageBytes, 'bytes'),
      false_hits: run.falseHits,
      false_misses: run.falseMisses,
      ...columnsOf(run, added),
      ...(runs.some(({ http }) => http) && httpColumns(run)),
      ...(runs.some(({ bound }) => bound) && { ...boundColumns(run), ...gapColumns(run) }),
      ...(runs.some(({ sampling }) => sampling) && estimateColumns(run)),
    })),
  );
}

export function comparisonsToRows(comparisons: readonly Comparison[]): Rows {
  return objectsToRows(
    comparisons.flatMap(({ by, setup, settings, baseline, differences, breakEvens }) =>
      differences.map(({ peerDelay, baselineLatency, ...difference }) => {
        const breakEven = breakEvens.find(
          ({ policy, value }) => policy === difference.policy && value === difference.value,
        );
        return {
          ...difference,
          ...(by && { by }),
          peer_delay: peerDelay,
          baseline,
          baseline_latency: baselineLatency,
          break_even_delay: breakEven?.delay ?? null,
          break_even_rtt_ms: breakEven?.peerRttMs ?? null,
          setup,
          ...Object.fromEntries(
            Object.entries({ ...settings, chargeDetours: Number(settings.chargeDetours) }).map(
              ([key, value]) => [splitCamelCase(key, '_'), value],
            ),
          ),
        };
      }),
    ),
  );
}

export function meansToRows(rows: readonly Table4MeanRow[]): Rows {
  return objectsToRows(
    rows.map(({ delay, ...cells }) => {
      const columns = Object.entries(cells).flatMap(
        ([name, { latency, low, high }]): [string, number][] => [
          [name, latency],
          [`${name}_low`, low],
          [`${name}_high`, high],
        ],
      );
      return { delay, ...Object.fromEntries(columns) };
    }),
  );
}

export function table4ToRows({ rows }: Table4Result): Rows {
  return objectsToRows(
    rows.map((row) => {
      const dup = (cell: CellName): string => row[cell].dup.join('/');
      return {
        delay: row.delay,
        zero: row.zero.latency,
        unmonitored: row.unmonitored.latency,
        equilibrium: row.equilibrium.latency,
        min: row.min.latency,
        max: row.max.latency,
        regret: row.equilibrium.regret,
        price_of_anarchy: row.priceOfAnarchy,
        equilibrium_dup: dup('equilibrium'),
        min_dup: dup('min'),
        max_dup: dup('max'),
      };
    }),
  );
}

export function curveToRows({ points }: CurveResult): Rows {
  return {
    columns: ['size_bytes', 'hit_ratio', 'byte_hit_ratio'],
    rows: points.map(({ sizeBytes, hitRatio, byteHitRatio }) => [
      sizeBytes,
      hitRatio,
      byteHitRatio,
    ]),
  };
}
