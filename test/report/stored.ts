import Sqlite from 'better-sqlite3';
import { parseHTML } from 'linkedom';
import { join } from 'node:path';
import { htmlReport, openStore } from '../../src/index.js';
import { scratch } from '../helpers/files.js';

/** Text that would be markup in a page, or a command in a shell, if it were not kept as text. */
export const AWKWARD = `<img src=x onerror=alert(1)>"'&amp; $(touch made) \`touch made\` ]]>`;

let databases = 0;

/** A database of `[trace, result, options]`. A `step` stores as a sweep does. */
export function databaseOf(...experiments) {
  const path = join(scratch, `report-${databases++}.db`);
  const store = openStore(path);
  for (const [trace, result, { step, ...options } = {}] of experiments) {
    if (step === undefined) store.save(trace, result, options);
    else store.saveMissing(trace, result, { step, ...options });
  }
  store.close();
  return path;
}

export function withSqlite(path, work) {
  const db = new Sqlite(path);
  try {
    return work(db);
  } finally {
    db.close();
  }
}

export function addModelCheck(path, model, parameters, quantity, predicted, replayed) {
  withSqlite(path, (db) =>
    db
      .prepare("INSERT INTO model_checks VALUES (NULL, '2026-01-01', '0.1.0', ?, ?, ?, ?, ?)")
      .run(model, JSON.stringify(parameters), quantity, predicted, replayed),
  );
}

export async function reportOn(path, options) {
  const store = openStore(path, { readOnly: true });
  const report = await htmlReport(store, options).finally(() => store.close());
  const { document } = parseHTML(report.html);
  const all = (selector) => [...document.querySelectorAll(selector)];
  return {
    ...report,
    sections: all('section').map(({ id }) => id),
    texts: (selector) => all(selector).map(({ textContent }) => textContent),
    rows: (section) =>
      all(`#${section} tbody tr`).map((row) => [...row.children].map((td) => td.textContent)),
  };
}
