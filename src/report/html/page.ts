// The page: a finding, then the sections that have data.
import type { Store } from '../../store/store.js';
import { isAnswered } from '../../study/advice/result.js';
import { distinct, groupsOf } from '../../support/collections.js';
import { formatCount, formatPercent, plural, someOf } from '../../support/text.js';
import { VERSION } from '../../support/version.js';
import type { Chart } from './charts/chart.js';
import { Figures } from './charts/figures.js';
import { type Comparison, comparisonsOf, sourceOf, comparable } from './comparisons.js';
import { type Finding, findingOf } from './finding.js';
import { type Content, lines, markup, type Markup, note, paragraph } from './markup.js';
import type { Records, StoredAdvice, StoredTrace } from './records.js';
import { adviceSections } from './sections/advice.js';
import { curveSection } from './sections/curve.js';
import { estimateSection } from './sections/estimates.js';
import { fairnessSection } from './sections/fairness.js';
import { latencySection } from './sections/latency.js';
import { modelSection } from './sections/models.js';
import { outcomeSection } from './sections/outcomes.js';
import { repeatSection } from './sections/repeat.js';
import { setupSection } from './sections/setups.js';
import { duplicationSection, readTables, table4Section } from './sections/table4.js';
import { timelineSection } from './sections/timeline.js';
import { STYLE } from './style.js';

export interface Report {
  /** One page that needs no other file. */
  html: string;
  charts: Chart[];
  /** The ids of the experiments that it covers. */
  experiments: number[];
}

const MOST_IN_DETAIL = 3;
const MOST_TRACES = 5;

/** A second guard, behind escaping: the browser runs no script and fetches nothing. */
const POLICY = "default-src 'none'; style-src 'unsafe-inline'; img-src data:";

const TERMS =
  'Latency is response time divided by that with no cache. D is what a hit at a peer costs, as a ' +
  "share of the origin's time.";

function traceNote({ name, counts, input: { rules } }: StoredTrace): string {
  const { requests, objects } = counts;
  return (
    `${name}: ${plural(requests, 'request')} for ${plural(objects, 'object')}, from ` +
    `a log of ${plural(counts.lines, 'line')}.` +
    (rules.sample < 1
      ? ` A ${formatPercent(rules.sample)} sample, with caches scaled to match.`
      : '')
  );
}

function scope({ experiments, others }: Records): Content {
  if (experiments.length === 0) return [];
  const traces = groupsOf(experiments, ({ trace }) => trace.identity).map(([{ trace }]) => trace);
  const labels = distinct(experiments.flatMap(({ label }) => label ?? []));
  const ids = experiments.map(({ id }) => id).reverse();
  return [
    traces.slice(0, MOST_TRACES).map((trace) => note(traceNote(trace))),
    traces.length > MOST_TRACES &&
      note(`And ${plural(traces.length - MOST_TRACES, 'other trace')}.`),
    note([
      traces.some(({ input }) => input.files.some(({ generated }) => generated)) &&
        'These figures are for synthetic traffic. ',
      `${ids.length > 1 ? 'Experiments' : 'Experiment'} ${someOf(ids)}`,
      labels.length > 0 && `, labelled ${someOf(labels, 3)}`,
      others > 0
        ? `. The database has ${formatCount(others)} more, which you can select with --experiment.`
        : '.',
    ]),
  ];
}

function warningList({ warnings, experiments }: Records): Content {
  const items = groupsOf(warnings, ({ message }) => message).map((same) => {
    const ids = same.map(({ experimentId }) => experimentId).reverse();
    const of =
      ids.length < experiments.length &&
      ` (${ids.length > 1 ? 'Experiments' : 'Experiment'} ${someOf(ids)})`;
    return markup`<li>${lines(same[0].message)}${of}</li>\n`;
  });
  return items.length > 0 && markup`<div class="warnings"><b>Warnings</b><ul>${items}</ul></div>\n`;
}

function findingParts(finding: Finding | undefined): Markup[] {
  return finding ? [markup`<h3>${finding.headline}</h3>\n${finding.sentences.map(paragraph)}`] : [];
}

/** A section's parts for the first few comparisons that have any, each under its set-up. */
function forEach(
  comparisons: Comparison[],
  part: (comparison: Comparison) => Markup | undefined,
): Markup[] {
  const parts: Markup[] = [];
  for (const comparison of comparisons) {
    if (parts.length === MOST_IN_DETAIL) break;
    const body = part(comparison);
    const heading = comparisons.length > 1 && markup`<h3>${sourceOf(comparison)}</h3>\n`;
    if (body !== undefined) parts.push(markup`${heading}${body}`);
  }
  return parts;
}

/** @internal */
export function buildPage(store: Store, records: Records): Report {
  const compared = (without: readonly StoredAdvice[]): Comparison[] => {
    const left = new Set(without.map(({ experiment }) => experiment));
    return comparisonsOf(
      comparable(records.results).filter(({ experiment }) => !left.has(experiment)),
    );
  };
  // Where advice declines to name a set-up, no chart may name one for it.
  const comparisons = compared(records.advice.filter((advice) => !isAnswered(advice)));
  const detailed = comparisons.slice(0, MOST_IN_DETAIL);
  const tables = readTables(store, records.searches);
  const figures = new Figures();
  const advice = records.advice.at(0);
  const finding = findingOf(
    store,
    records,
    advice ? compared(records.advice) : comparisons,
    tables,
  );
  const all: [id: string, title: string, parts: Markup[]][] = [
    ...adviceSections(figures, records.advice),
    ['others', 'What the other experiments show', findingParts(advice && finding)],
    ['estimates', 'Estimates for the whole log', forEach(detailed, estimateSection)],
    ['setups', 'The set-ups side by side', setupSection(figures, comparisons, MOST_IN_DETAIL)],
    ['latency', 'Latency by policy', forEach(detailed, (c) => latencySection(figures, c))],
    [
      'outcomes',
      'Where requests were served',
      forEach(detailed, (c) => outcomeSection(figures, c)),
    ],
    [
      'caches',
      'What each cache gains',
      forEach(detailed, (c) => fairnessSection(store, figures, c)),
    ],
    ['table4', 'Table 4', table4Section(figures, tables)],
    ['duplication', 'Duplication and best responses', duplicationSection(store, figures, tables)],
    ['size', 'Hit ratio by size', curveSection(figures, records.curves)],
    [
      'time',
      'Hit ratio over time',
      forEach(comparisons, (c) => timelineSection(store, figures, c)),
    ],
    ['models', 'Models against their replays', modelSection(figures, records.modelChecks)],
    ['repeat', 'How to repeat each run', repeatSection(records)],
  ];
  const sections = all.filter(([, , parts]) => parts.length > 0);
  const [headline, ...sentences] = advice?.summary ?? [
    finding?.headline ?? 'These experiments measured no requests',
    ...(finding?.sentences ?? []),
  ];

  const page = markup`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${POLICY}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<link rel="icon" href="data:,">
<title>coopcache: ${headline}</title>
<style>${STYLE}</style>
</head>
<body>
<header>
${note(`coopcache ${VERSION} report`)}<h1>${headline}</h1>
<div class="lead">${sentences.map(paragraph)}</div>
${warningList(records)}${comparisons.length + tables.length > 0 && note(TERMS)}
${scope(records)}<nav>${sections.map(([id, title]) => markup`<a href="#${id}">${title}</a> `)}</nav>
</header>
<main>
${sections.map(([id, title, parts]) => markup`<section id="${id}">\n<h2>${title}</h2>\n${parts}</section>\n`)}</main>
</body>
</html>
`;
  const experiments = records.experiments.map(({ id }) => id).reverse();
  return { html: page.source, charts: figures.charts, experiments };
}
