// What the script prints.
import { renderTable } from '../../dist/report/terminal/table.js';
import { formatBytes, formatDuration } from '../../dist/support/units.js';
import { CACHE_SUBNET } from './addresses.js';

const COLUMNS = [
  { heading: '', align: 'left', cell: ({ outcome }) => outcome },
  { heading: 'Squid', cell: ({ squid }) => `${squid.toFixed(2)}%` },
  { heading: 'Predicted', cell: ({ predicted }) => `${predicted.toFixed(2)}%` },
  { heading: 'Gap', cell: ({ gap }) => `${gap > 0 ? '+' : ''}${gap.toFixed(2)}` },
];

export function describePlan({ program, about }, kind, { requests, objects, seed, rate }) {
  return (
    `${program}: ${about}.\n${requests} synthetic requests (${kind} traffic) for ${objects} ` +
    `objects, seed ${seed}. Sending them takes about ${formatDuration(requests / rate)}.`
  );
}

export function describeRecording({ truth: { squid, origin }, timing }) {
  const share = (outcome) => `${((100 * squid.outcomes[outcome]) / squid.requests).toFixed(2)}%`;
  const columns = [
    { heading: '', align: 'left', cell: (outcome) => outcome },
    { heading: 'Requests', cell: share },
    { heading: 'Logged bytes', cell: (outcome) => formatBytes(squid.loggedBytes[outcome]) },
  ];
  return [
    `Sent ${timing.rate.toFixed(0)} requests a second, with up to ${timing.mostInFlight} in ` +
      `flight.\nNone began more than ${timing.mostLateMs} ms late, and the slowest reply took ` +
      `${formatDuration(timing.slowestReplyMs / 1000)}.`,
    '',
    renderTable(columns, ['local', 'revalidated', 'sibling', 'miss']),
    '',
    `The origin got ${origin.requests} requests and sent ${formatBytes(origin.bodyBytes)}.`,
    'This traffic is only recorded. No prediction was checked.',
  ].join('\n');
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
  const flags = Object.entries({ peer: CACHE_SUBNET, ...model });
  const options = flags.map(([flag, value]) => `--${flag} ${value}`);
  return ['coopcache replay', ...logs, ...options].join(' ');
}
