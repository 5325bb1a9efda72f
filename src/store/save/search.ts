// A Table 4 to rows: its search, its cells, and what it visited.
import { CELLS, type Table4Result, twoExitSpec } from '../../study/table4/table4.js';
import type { Insert } from './insert.js';

export function saveSearch(
  insert: Insert,
  experimentId: number,
  table: Table4Result,
  runIds: number[],
): void {
  const experiment = { experiment_id: experimentId };
  const { refresh = 'none' } = table.search;
  insert('searches', {
    ...experiment,
    ...table.search,
    refresh,
    strategic_substitutes: table.strategicSubstitutes,
  });
  for (const { dup, duplication, originShare, peerShare } of table.visited.vectors) {
    insert('search_points', {
      ...experiment,
      dup: dup.join('/'),
      duplication,
      origin_share: originShare,
      peer_share: peerShare,
    });
  }
  for (const row of table.rows) {
    const { delay } = row;
    insert('search_rows', {
      ...experiment,
      delay,
      regret: row.equilibrium.regret,
      equilibria: JSON.stringify(row.equilibria),
      cycles: row.cycles,
      price_of_anarchy: row.priceOfAnarchy,
      strategic_substitutes: row.strategicSubstitutes,
    });
    for (const cell of CELLS) {
      const spec = twoExitSpec(row[cell].dup, refresh);
      const run = table.runs.findIndex(({ policy }) => policy === spec);
      insert('search_cells', { ...experiment, delay, cell, run_id: runIds[run] });
    }
  }
  for (const response of table.visited.responses)
    insert('search_responses', { ...experiment, ...response });
}
