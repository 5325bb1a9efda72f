// Plain data as JSON, exactly: with typed arrays, `undefined`, and the numbers that JSON lacks, and
// with keys in their order. V8's own format would do that too, but not across versions of Node.
import { z } from 'zod';
import { type Column, type ColumnType, sharedColumn } from '../../support/columns.js';

const TYPES = { Uint8Array, Uint16Array, Int32Array, Uint32Array, Float64Array };
type TypeName = keyof typeof TYPES;
const TYPE_NAMES = Object.keys(TYPES) as TypeName[];

const SHAPE = z.object({
  $: z.enum(TYPE_NAMES),
  length: z.int().nonnegative(),
  base64: z.string().optional(),
});

export function bytesOf({ buffer, byteOffset, byteLength }: Column): Buffer {
  return Buffer.from(buffer, byteOffset, byteLength);
}

function toTree(value: unknown, columns?: Column[]): unknown {
  if (value === undefined) return { $: 'undefined' };
  if (typeof value === 'number') {
    if (Object.is(value, -0)) return { $: 'number', text: '-0' };
    return Number.isFinite(value) ? value : { $: 'number', text: String(value) };
  }
  if (value === null || typeof value === 'string' || typeof value === 'boolean') return value;
  if (Array.isArray(value)) return value.map((item) => toTree(item, columns));
  if (Object.getPrototypeOf(value) === Object.prototype && !Object.hasOwn(value, '$')) {
    return Object.fromEntries(Object.entries(value).map(([k, item]) => [k, toTree(item, columns)]));
  }
  const type = TYPE_NAMES.find((name) => value instanceof TYPES[name]);
  if (type === undefined) throw new TypeError('Only plain data can go through the queue.');
  const column = value as Column;
  columns?.push(column);
  return {
    $: type,
    length: column.length,
    base64: columns ? undefined : bytesOf(column).toString('base64'),
  };
}

function toColumn(tree: unknown, columns?: Column[]): Column {
  const { $, length, base64 = '' } = SHAPE.parse(tree);
  if (columns !== undefined) {
    const column = sharedColumn(TYPES[$] as ColumnType<Column>, length);
    columns.push(column);
    return column;
  }
  const bytes = Buffer.from(base64, 'base64');
  if (bytes.length !== length * TYPES[$].BYTES_PER_ELEMENT)
    throw new Error('a column is cut short');
  const column = new TYPES[$](length);
  bytesOf(column).set(bytes);
  return column;
}

function fromTree(tree: unknown, columns?: Column[]): unknown {
  if (tree === null || typeof tree !== 'object') return tree;
  if (Array.isArray(tree)) return tree.map((item) => fromTree(item, columns));
  if (!('$' in tree)) {
    return Object.fromEntries(
      Object.entries(tree).map(([k, item]) => [k, fromTree(item, columns)]),
    );
  }
  if (tree.$ === 'undefined') return undefined;
  return tree.$ === 'number' && 'text' in tree ? Number(tree.text) : toColumn(tree, columns);
}

/** Given `columns`, typed arrays are added to that list, and the text has only type and length. */
export function toWire(value: unknown, columns?: Column[]): string {
  return JSON.stringify(toTree(value, columns));
}

/** Given `columns`, typed arrays are made on shared memory and listed there for the caller to fill. */
export function fromWire(text: string, columns?: Column[]): unknown {
  return fromTree(JSON.parse(text), columns);
}
