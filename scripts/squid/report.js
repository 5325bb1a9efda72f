// What the script prints.
import { renderTable } from '../../dist/report/terminal/table.js';
import { formatDuration } from '../../dist/support/units.js';
import { SIBLING_SUBNET } from './addresses.js';
import { CACHES } from './workload.js';

const COLUMNS = [
  { heading: '', align: 'left', cell: ({ outcome }) => outcome },
  { heading: 'Squid', cell: ({ squid }) => `${squid.toFixed(2)}%` },
  { heading: 'Predicted', cell: ({ predicted }) => `${predicted.toFixed(2)}%` },
  { heading: 'Gap', cell: ({ gap }) => `${gap > 0 ? '+' : ''}${gap.toFixed(2)}` },
];

export function describePlan(version, { store, requests, objects, seed, rate }) {
  return (
    `Squid ${version}: ${CACHES} ICP siblings, each with a ${store.storage} store of ` +
    `${store.sizeMb} MB.\n${requests} synthetic requests for ${objects} objects, seed ${seed}. ` +
    `This takes at least ${formatDuration(requests / rate)}.`
  );
}

export function describeResult({ rows, largestGap, everyCacheEvicted }, reachedRate, tolerance) {
  return [
    `Sent ${reachedRate.toFixed(0)} requests a second.`,
    '',
    renderTable(COLUMNS, rows),
    '',
    `The largest gap, ${largestGap.toFixed(2)} points, is ` +
      `${largestGap > tolerance ? 'over' : 'within'} the tolerance of ${tolerance}.`,
    ...(everyCacheEvicted ? [] : ['Not every cache filled, so this says little about storage.']),
  ].join('\n');
}

export function replayCommand(logs, model) {
  const flags = Object.entries({ peer: SIBLING_SUBNET, ...model });
  const options = flags.map(([flag, value]) => `--${flag} ${value}`);
  return ['coopcache replay', ...logs, ...options].join(' ');
}
