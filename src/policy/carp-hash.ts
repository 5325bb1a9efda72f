// CARP's hash as Squid computes it since version 3.2. Unlike the Internet draft, Squid does not
// reset the URL's hash between peers, so a peer's score depends on its place in the list.
import { indices, sum } from '../support/columns.js';

const DEFAULT_PORTS: Partial<Record<string, string>> = { http: ':80', https: ':443', ftp: ':21' };

const rotateLeft = (bits: number, by: number): number => (bits << by) | (bits >>> (32 - by));
const mix = (bits: number): number => rotateLeft(Math.imul(bits, 0x62531966), 21) >>> 0;

/** Squid reads bytes as signed. */
function fold(hash: number, bytes: Uint8Array): number {
  for (let i = 0; i < bytes.length; i++) {
    hash = (hash + rotateLeft(hash, 19) + ((bytes[i] << 24) >> 24)) | 0;
  }
  return hash;
}

export function peerHash(name: string): number {
  return mix(fold(0, Buffer.from(name)));
}

/** The factors that give each peer its share of the URLs, for weights in ascending order. */
export function loadMultipliers(weights: readonly number[]): number[] {
  const total = sum(weights);
  let [product, lastMultiplier, lastShare] = [1, 0, 0];
  return weights.map((weight, k) => {
    const left = weights.length - k;
    const share = weight / total;
    lastMultiplier =
      ((left * (share - lastShare)) / product + lastMultiplier ** left) ** (1 / left);
    product *= lastMultiplier;
    lastShare = share;
    return lastMultiplier;
  });
}

/** The URL as Squid keys it: scheme and host in lower case, and no default port. */
function canonical(url: Buffer): Buffer {
  const text = url.toString('latin1');
  const match = /^([a-z][a-z\d+.-]*):\/\/([^/?#@]*@)?([^/?#]*)/i.exec(text);
  if (match === null) return url;
  const lower = (part: string): string => part.replace(/[A-Z]+/g, (run) => run.toLowerCase());
  const [start, scheme, login = '', host] = match;
  const port = DEFAULT_PORTS[lower(scheme)];
  const bareHost = port !== undefined && host.endsWith(port) ? host.slice(0, -port.length) : host;
  const fixed = `${lower(scheme)}://${login}${lower(bareHost)}`;
  return fixed === start ? url : Buffer.from(fixed + text.slice(start.length), 'latin1');
}

/** A function from a URL to the index of its peer. A peer of weight 0 gets none, unless all have it. */
export function carpHash(
  names: readonly string[],
  weights: readonly number[],
): (url: Buffer) => number {
  const positive = sum(weights) > 0 ? weights : weights.map(() => 1);
  const peers = indices(names.length)
    .filter((peer) => positive[peer] > 0)
    .sort((a, b) => positive[a] - positive[b]);
  const hashes = Int32Array.from(peers, (peer) => peerHash(names[peer]));
  const multipliers = loadMultipliers(peers.map((peer) => positive[peer]));

  return (url) => {
    const key = canonical(url);
    let hash = 0;
    let best = 0;
    let bestScore = -1;
    for (let k = 0; k < peers.length; k++) {
      hash = fold(hash, key);
      const score = mix(hash ^ hashes[k]) * multipliers[k];
      if (score <= bestScore) continue;
      best = k;
      bestScore = score;
    }
    return peers[best];
  };
}
