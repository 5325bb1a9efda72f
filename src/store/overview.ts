// What is stored, for `coopcache runs`.
import { cellOf, isDefault, ROW_SETTINGS } from '../run/settings/record.js';
import { distinct, groupsOf } from '../support/collections.js';
import { plural } from '../support/text.js';
import { SETTING_COLUMNS, settingsOfRow } from './rows.js';
import { select } from './select.js';
import type { Reader, Rows } from './types.js';

const { first, rest, last } = ROW_SETTINGS;
const SETTINGS = [...first, ...rest, ...last];
const columns = (settings: typeof SETTINGS): string =>
  settings.map(({ column }) => column).join(', ');

export const EVERY_RUN = `
  SELECT runs.id AS run_id, experiment_id, command, label, created_at, name AS trace,
    sha256 AS trace_sha256, ${columns([...first, ...rest])}, version, ${columns(last)}
  FROM runs
  JOIN experiments ON experiments.id = experiment_id
  JOIN traces ON traces.id = trace_id
  ORDER BY runs.id`;

interface Experiment {
  id: number;
  time: string;
  trace: string;
  command: string;
  label: string | null;
  reused: number;
}

type Line = [policy: string, caches: string, ...other: string[]];

function lineOf(policy: string | undefined, rows: readonly object[]): Line {
  const runs = rows.map(settingsOfRow);
  const [run] = runs;
  const seeds = distinct(runs.map(({ seed }) => seed)).sort((a, b) => a - b);
  const other = SETTINGS.flatMap((setting) => {
    const { name, label, isFlag } = setting;
    if (name === 'seed' && seeds.length > 1) return `seeds ${seeds[0]}-${seeds.at(-1)}`;
    if (['policy', 'caches', 'size'].includes(name) || isDefault(setting, run)) return [];
    const cell = cellOf(setting, run);
    if (isFlag) return setting.clause?.(true) ?? label;
    // A name or a list of changes speaks for itself, and an amount needs its label.
    return /^\d/.test(cell) || setting.optional ? `${label} ${cell}` : cell;
  });
  return [policy ?? run.policy, `${run.cacheCount} of ${run.size}`, ...other];
}

/** A line for each run. A Table 4, a piece of advice, a curve and all that a sweep reused are one line each. */
export function overview(store: Reader): Rows {
  const experiments = select<Experiment>(
    store,
    `SELECT e.id, strftime('%Y-%m-%d %H:%M', created_at, 'localtime') AS time, name AS trace, command,
       label, (SELECT count(DISTINCT run_id) FROM reused_runs WHERE experiment_id = e.id) AS reused
     FROM experiments AS e JOIN traces ON traces.id = trace_id ORDER BY e.id`,
  );
  const runs = select<{ experimentId: number }>(
    store,
    `SELECT experiment_id, ${SETTING_COLUMNS} FROM runs ORDER BY id`,
  );
  const runsOf = new Map(
    groupsOf(runs, (run) => run.experimentId).map((own) => [own[0].experimentId, own]),
  );
  const rows = experiments.flatMap(({ id, time, trace, command, label, reused }) => {
    const own = runsOf.get(id) ?? [];
    const asOne = ['table4', 'advise'].includes(command) && own.length > 0;
    const lines = asOne ? [lineOf(command, own)] : own.map((run) => lineOf(undefined, [run]));
    if (command === 'curve') lines.push(['curve', '1']);
    if (reused > 0) lines.unshift(['reused', '', plural(reused, 'earlier run')]);
    return lines.map(([policy, caches, ...other]) => [
      ...[id, time, trace, policy, caches],
      [...other, ...(label === null ? [] : [`label ${label}`])].join(', '),
    ]);
  });
  return { columns: ['experiment', 'time', 'trace', 'policy', 'caches', 'other'], rows };
}
