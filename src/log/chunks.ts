/** A chunk's memory may be used again once the next is asked for, so whoever keeps one copies it. */
export type ByteStream = AsyncIterable<Buffer>;

/** The first `bytes` of a stream, wherever its chunks break, and the whole stream again. */
export async function peek(stream: ByteStream, bytes: number): Promise<[Buffer, ByteStream]> {
  const iterator = stream[Symbol.asyncIterator]();
  const seen: Buffer[] = [];
  let length = 0;
  while (length < bytes) {
    const next = await iterator.next();
    if (next.done) break;
    seen.push(Buffer.from(next.value));
    length += next.value.length;
  }
  async function* again(): ByteStream {
    try {
      yield* seen.splice(0);
      yield* { [Symbol.asyncIterator]: () => iterator };
    } finally {
      await iterator.return?.();
    }
  }
  return [Buffer.concat(seen, Math.min(length, bytes)), again()];
}

export function startsWith(bytes: Buffer, hex: string): boolean {
  return bytes.toString('hex', 0, hex.length / 2) === hex;
}
