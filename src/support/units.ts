import { UsageError } from './errors.js';
import { quote } from './text.js';

export const MB = 2 ** 20;
export const DAY_MS = 86_400_000;

const BYTE_UNITS = ['B', 'KB', 'MB', 'GB', 'TB', 'PB'];

/** A cache size as the user gave it; the relative forms need a trace to become bytes. */
export interface Size {
  amount: number;
  unit: 'bytes' | 'share' | 'mean-objects';
}

export interface Quantity {
  amount: number;
  unit: string;
}

/** Splits `64MB` or `1e6` into number and unit. Quantities are never negative. */
export function parseQuantity(text: string): Quantity | undefined {
  const match = /^((?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?) *([a-z%]*)$/i.exec(text.trim());
  if (match === null || !Number.isFinite(Number(match[1]))) return undefined;
  return { amount: Number(match[1]), unit: match[2] };
}

/** Bytes in a unit. All spellings (K, KB, KiB) are powers of 1024, as in squid.conf. */
export function bytesPerUnit(unit: string): number | undefined {
  const match = /^(?:([KMGTP])(?:i?B)?|B|bytes?)?$/i.exec(unit);
  if (match === null) return undefined;
  return match[1] ? 1024 ** BYTE_UNITS.indexOf(`${match[1].toUpperCase()}B`) : 1;
}

export function parseSize(text: string, option = '--size'): Size {
  const quantity = parseQuantity(text);
  if (quantity !== undefined) {
    const { amount, unit } = quantity;
    if (unit === '%') return { amount: amount / 100, unit: 'share' };
    if (unit.toLowerCase() === 'x') return { amount, unit: 'mean-objects' };
    const factor = bytesPerUnit(unit);
    if (factor !== undefined) return { amount: amount * factor, unit: 'bytes' };
  }
  throw new UsageError(
    `${option}: ${quote(text)} is not a size. Give bytes (64MB), a share of all distinct bytes (5%) ` +
      'or a multiple of the mean object size (2400x).',
  );
}

/** One text for every way to write a size. Bytes are in the largest unit that they fill. */
export function canonicalSize(text: string): string {
  const { amount, unit } = parseSize(text);
  if (unit !== 'bytes') return `${parseFloat(text)}${unit === 'share' ? '%' : 'x'}`;
  const power = BYTE_UNITS.findLastIndex((_, i) => amount > 0 && amount % 1024 ** i === 0);
  return power > 0 ? `${amount / 1024 ** power}${BYTE_UNITS[power]}` : String(amount);
}

/** A number from 0 to 1, also written as a percentage. */
export function parseShare(option: string, text: string): number {
  const quantity = parseQuantity(text);
  if (quantity?.unit === '' && quantity.amount <= 1) return quantity.amount;
  if (quantity?.unit === '%' && quantity.amount <= 100) return quantity.amount / 100;
  throw new UsageError(`${option}: ${quote(text)} is not a share from 0 to 1 (or 0% to 100%).`);
}

export function parseWhole(option: string, text: string, least: number, most: number): number {
  const quantity = parseQuantity(text);
  const value = quantity?.unit === '' ? quantity.amount : NaN;
  if (Number.isInteger(value) && value >= least && value <= most) return value;
  throw new UsageError(`${option}: ${quote(text)} is not a whole number from ${least} to ${most}.`);
}

const MS_PER_UNIT: Partial<Record<string, number>> = {
  ms: 1,
  s: 1000,
  m: 60_000,
  min: 60_000,
  h: 3_600_000,
  d: 86_400_000,
};

/** Milliseconds, from `5ms`, `90s`, `10min`, `6h` or `2d`. A bare number has the given unit. */
export function parseDuration(option: string, text: string, bareUnit = 's'): number {
  const { amount, unit } = parseQuantity(text) ?? { amount: 0, unit: '?' };
  const factor = MS_PER_UNIT[unit || bareUnit];
  if (typeof factor === 'number') return Number((amount * factor).toPrecision(15));
  throw new UsageError(
    `${option}: ${quote(text)} is not a time such as 5ms, 90s, 10min, 6h or 2d.`,
  );
}

export function canonicalDuration(ms: number): string {
  const [unit, factor = 1] = Object.entries(MS_PER_UNIT).findLast(
    ([, each = 1]) => ms % each === 0,
  ) ?? ['ms'];
  return `${ms / factor}${unit}`;
}

/** A duration of at least a millisecond. */
export function parsePeriod(option: string, text: string): number {
  const ms = parseDuration(option, text);
  if (ms >= 1) return ms;
  throw new UsageError(`${option} must be at least 1ms.`);
}

export function parseBytes(option: string, text: string): number {
  const quantity = parseQuantity(text);
  const factor = quantity && bytesPerUnit(quantity.unit);
  if (quantity !== undefined && factor !== undefined) return Math.round(quantity.amount * factor);
  throw new UsageError(`${option}: ${quote(text)} is not a number of bytes, such as 4MB.`);
}

export function parsePositive(option: string, text: string): number {
  const quantity = parseQuantity(text);
  if (quantity?.unit === '' && quantity.amount > 0) return quantity.amount;
  throw new UsageError(`${option}: ${quote(text)} is not a positive number.`);
}

export function parseAtLeastZero(option: string, text: string): number {
  const quantity = parseQuantity(text);
  if (quantity?.unit === '') return quantity.amount;
  throw new UsageError(`${option}: ${quote(text)} is not a number of 0 or more.`);
}

export function formatBytes(bytes: number): string {
  let power = 0;
  while (power < BYTE_UNITS.length - 1 && bytes >= 1024 ** (power + 1)) power++;
  const amount = bytes / 1024 ** power;
  return `${amount.toFixed(power === 0 || amount >= 1000 ? 0 : 1)} ${BYTE_UNITS[power]}`;
}

/** For a size that was chosen, and so is likely to be round. */
export const formatSize = (bytes: number): string => formatBytes(bytes).replace('.0 ', ' ');

export function formatDuration(seconds: number): string {
  if (seconds < 9.95) return `${seconds.toFixed(1)} s`;
  if (seconds < 120) return `${seconds.toFixed(0)} s`;
  if (seconds < 7200) return `${(seconds / 60).toFixed(0)} min`;
  if (seconds < 172_800) return `${(seconds / 3600).toFixed(1)} hours`;
  const days = seconds / 86_400;
  return days < 730 ? `${days.toFixed(1)} days` : `${(days / 365.25).toPrecision(3)} years`;
}

/** Whether a value is a whole number from 0 up to, but not including, `limit`. */
export function isBelow(value: number, limit: number): boolean {
  return Number.isInteger(value) && value >= 0 && value < limit;
}
