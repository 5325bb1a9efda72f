import { scramble } from '../support/random.js';

export interface SyntheticRequest {
  timeMs: number;
  elapsedMs: number;
  client: number;
  host: number;
  object: number;
  sizeBytes: number;
}

const LINES_A_CHUNK = 4096;

function line({ timeMs, elapsedMs, client, host, object, sizeBytes }: SyntheticRequest): string {
  const time = `${Math.floor(timeMs / 1000)}.${String(timeMs % 1000).padStart(3, '0')}`;
  const address = `10.${(client + 1) >> 16}.${((client + 1) >> 8) & 255}.${(client + 1) & 255}`;
  const url = `http://w${host}.synthetic.example/${scramble(~object).toString(36)}/${object}`;
  return (
    `${time} ${String(elapsedMs).padStart(6)} ${address} TCP_MISS/200 ${sizeBytes} GET ${url} - ` +
    'HIER_DIRECT/192.0.2.1 application/octet-stream\n'
  );
}

/** The native log of a Squid that caches nothing, so that every elapsed time is an origin's. */
export function* squidLog(requests: Iterable<SyntheticRequest>): Iterable<string> {
  let lines: string[] = [];
  for (const request of requests) {
    if (lines.push(line(request)) < LINES_A_CHUNK) continue;
    yield lines.join('');
    lines = [];
  }
  yield lines.join('');
}
