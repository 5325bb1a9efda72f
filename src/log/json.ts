// JSON in a byte string.
import { toByteString } from '../support/text.js';

const ESCAPES = /(?:\\u[\da-f]{4}){1,2}|\\x[\da-f]{2}|\\./gi;

function escapeToBytes(escape: string): string {
  if (escape.length === 2) return escape;
  // nginx writes \xHH, which JSON lacks.
  const bytes =
    escape.length === 4
      ? String.fromCharCode(parseInt(escape.slice(2), 16))
      : toByteString(JSON.parse(`"${escape.toLowerCase()}"`) as string);
  return JSON.stringify(bytes).slice(1, -1);
}

/** An escaped character becomes its bytes, as a raw one already is. */
export const withByteEscapes = (json: string): string => json.replace(ESCAPES, escapeToBytes);

export function tryJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}
