import { distinct, groupsOf } from '../../../support/collections.js';
import { plural, someOf } from '../../../support/text.js';
import {
  adviceCommand,
  curveCommand,
  generateCommand,
  modelCommand,
  needsPlugin,
  replayCommands,
  table4Command,
} from '../commands.js';
import { type Content, markup, type Markup, note } from '../markup.js';
import {
  batchOf,
  type Records,
  type StoredExperiment,
  type StoredResult,
  type StoredTrace,
} from '../records.js';

const MOST_COMMANDS = 100;
const MOST_FILES = 8;

interface Entry {
  heading: string;
  commands: string[];
  notes: string[];
}

/** Lines break before a flag where they can, and not at its hyphens. */
function block(command: string): Markup {
  const pieces = command.split(/(?<= )(?=--)/).map((piece) => markup`<span>${piece}</span>`);
  return markup`<pre><code>${pieces}</code></pre>\n`;
}

function traceNotes({ input: { files }, peers }: StoredTrace): Content {
  const peerLines = files.flatMap(({ path, peerLines: lines }) =>
    lines.length === 0 ? [] : [`${someOf(lines, 50)} of ${path}`],
  );
  return [
    files
      .slice(0, MOST_FILES)
      .map(({ path, sha256 }) =>
        note(
          `${path === '-' ? 'Standard input, to be piped in again,' : path} has SHA-256 ${sha256}.`,
        ),
      ),
    files.length > MOST_FILES &&
      note(`The table traces has the hashes of all ${files.length} files.`),
    peers > 0 &&
      note(
        'No address is stored, so set PEERS to the sibling caches, with commas between them.' +
          (peerLines.length > 0 ? ` They are the clients on lines ${peerLines.join('; ')}.` : ''),
      ),
  ];
}

function generationNotes(experiments: StoredExperiment[]): Content {
  const commands = experiments.flatMap(({ trace }) =>
    trace.input.files.flatMap(({ path, generated }) =>
      generated ? [generateCommand(path, generated)] : [],
    ),
  );
  return (
    commands.length > 0 && [
      note('First make the synthetic traffic:'),
      distinct(commands).map(block),
    ]
  );
}

function resultNotes(results: StoredResult[]): string[] {
  return distinct(
    results.flatMap((result) => [
      ...(result.assignSha256 === undefined
        ? []
        : [`${result.assign} has SHA-256 ${result.assignSha256}.`]),
      ...(result.hasMatrix
        ? [`The column runs.delay_matrix has the values of ${result.peerDelay}.`]
        : []),
      ...(needsPlugin(result)
        ? [`Set PLUGIN to the module that defines ${result.policyName}.`]
        : []),
    ]),
  );
}

function entryOf(records: Records, batch: StoredExperiment[]): Entry {
  const members = new Set(batch);
  const own = <T extends { experiment: StoredExperiment }>(items: T[]): T[] =>
    items.filter(({ experiment }) => members.has(experiment));
  const [{ command, version, createdAt }] = batch;
  const results = own(records.results).sort((a, b) => a.runId - b.runId);
  const searches = own(records.searches);
  const advice = own(records.advice);
  const ids = someOf(batch.map(({ id }) => id).reverse());
  return {
    heading: `${batch.length > 1 ? 'Experiments' : 'Experiment'} ${ids}: ${command}, ${createdAt.slice(0, 10)}, version ${version}`,
    commands: [
      ...(advice.length > 0 ? advice.map(adviceCommand) : replayCommands(results)),
      ...searches.map(table4Command),
      ...own(records.curves).map(curveCommand),
    ],
    notes: resultNotes([...results, ...searches.map(({ cell }) => cell)]),
  };
}

export function repeatSection(records: Records): Markup[] {
  const { experiments, modelChecks } = records;
  const entries = [
    ...groupsOf(experiments, batchOf).map((batch) => entryOf(records, batch)),
    { heading: 'Models', commands: distinct(modelChecks.map(modelCommand)), notes: [] },
  ];
  let room = MOST_COMMANDS;
  const parts = entries.flatMap(({ heading, commands, notes }) => {
    const shown = commands.slice(0, Math.max(0, room));
    room -= commands.length;
    if (shown.length === 0) return [];
    return [markup`<h3>${heading}</h3>\n${shown.map(block)}${notes.map(note)}`];
  });
  return [
    markup`${note(
      'Run these in bash or zsh, from the folder where you first ran them. The same version and input give the same numbers.',
    )}${generationNotes(experiments)}`,
    markup`${distinct(experiments.map(({ trace }) => trace)).map(traceNotes)}`,
    ...parts,
    markup`${room < 0 && note(`That leaves out ${plural(-room, 'command')}. Select fewer with --experiment to see them.`)}`,
  ];
}
