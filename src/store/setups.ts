// The table `setup_settings`, which tells SQL which set-ups differ in one setting alone. For each
// set-up and setting it has the value, and a key that is equal where all the other settings are.
import type { Database } from 'better-sqlite3';
import { setupIdentity } from '../run/identity.js';
import {
  cellOf,
  isDefault,
  type RecordedSetting,
  type RunSettings,
  SETUP_SETTINGS,
} from '../run/settings/record.js';
import { splitCamelCase } from '../support/text.js';
import { SETTING_COLUMNS, settingsOfRow, traceOfRow, type TraceRow } from './rows.js';

/** As its flag is written. */
export const settingName = ({ name, field }: RecordedSetting): string =>
  field === 'changes' ? field : splitCamelCase(name, '-');

/** A proxy brings defaults of its own, which are part of choosing it. */
function dependents({ name }: RecordedSetting, run: RunSettings): RecordedSetting[] {
  return name === 'proxy'
    ? SETUP_SETTINGS.filter((each) => each.defaultIn && isDefault(each, run))
    : [];
}

/** Adds the set-ups of one experiment, or of all. */
export function indexSetups(db: Database, experimentId?: number): void {
  const firstRuns = db
    .prepare<number[], TraceRow & { setup: string }>(
      `SELECT setup, ${SETTING_COLUMNS}, traces.* FROM runs
       JOIN experiments ON experiments.id = experiment_id JOIN traces ON traces.id = trace_id
       WHERE runs.id IN (
         SELECT min(id) FROM runs ${experimentId === undefined ? '' : 'WHERE experiment_id = ?'} GROUP BY setup
       ) AND setup NOT IN (SELECT setup FROM setup_settings)
       ORDER BY runs.id`,
    )
    .all(...(experimentId === undefined ? [] : [experimentId]));
  const equal = db
    .prepare("SELECT setup FROM setup_settings WHERE setting = 'policy' AND others = ?")
    .pluck();
  const rekey = db.prepare('UPDATE runs SET setup = ? WHERE setup = ?');
  const insert = db.prepare('INSERT INTO setup_settings VALUES (?, ?, ?, ?)');
  for (const row of firstRuns) {
    const [trace, run] = [traceOfRow(row), settingsOfRow(row)];
    const identity = setupIdentity(trace, run);
    // Release 0.1.0 made `setup` from the options as they were written, so 1MB and 1024KB had
    // different keys. Equal set-ups all take the key of the first.
    const earlier = equal.get(identity);
    if (earlier !== undefined) {
      rekey.run(earlier, row.setup);
      continue;
    }
    insert.run(row.setup, 'policy', null, identity);
    for (const setting of SETUP_SETTINGS.filter(({ only }) => only?.in(run) ?? true)) {
      const ignored = [setting, ...dependents(setting, run)].map(({ field }) => field);
      const value = cellOf(setting, run);
      insert.run(
        row.setup,
        settingName(setting),
        value === '-' ? 'none' : value,
        setupIdentity(trace, run, ...ignored),
      );
    }
  }
}
