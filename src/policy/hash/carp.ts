// CARP's hash as Squid computes it since version 3.2. Unlike the Internet draft, Squid does not
// reset the URL's hash between peers, so a peer's score depends on its place in the list.
import { indices, sum } from '../../support/collections.js';
import type { CacheState } from '../network.js';

export interface Peer {
  name: string;
  weight: number;
  state: CacheState;
}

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

/** Most URLs have no capital letter and one colon before their path, and are canonical as they are. */
function isPlain(url: Buffer): boolean {
  for (let i = 0, slashes = 0, colons = 0; i < url.length && slashes < 3; i++) {
    const byte = url[i];
    if (byte === 0x2f) slashes++;
    if ((byte >= 0x41 && byte <= 0x5a) || (byte === 0x3a && ++colons > 1)) return false;
  }
  return true;
}

/** The URL as Squid keys it: scheme and host in lower case, and no default port. */
export function canonicalUrl(url: Buffer): Buffer {
  if (isPlain(url)) return url;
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

/**
 * How many of the lightest peers get no URLs. Squid gives none to a peer with under 0.1% of the
 * weight. Here such peers do serve while no other is up, since every object needs a home.
 */
function countTooLight(ascending: readonly Peer[]): number {
  const total = sum(ascending.map(({ weight }) => weight));
  const light = ascending.filter(({ weight }) => Math.floor((weight / total) * 1000) === 0).length;
  return ascending.slice(light).some(({ state }) => state === 'up') ? light : 0;
}

/**
 * A function from a URL to the index of its peer. As in Squid, a failed peer keeps its place in the
 * list and is passed over.
 */
export function carpHash(
  peers: readonly Peer[],
  version: 'squid' | 'draft',
): (url: Buffer) => number {
  const listed = indices(peers.length)
    .filter((peer) => peers[peer].weight > 0 && peers[peer].state !== 'absent')
    .sort((a, b) => peers[a].weight - peers[b].weight);
  const hashes = Int32Array.from(listed, (peer) => peerHash(peers[peer].name));
  const light = version === 'squid' ? countTooLight(listed.map((peer) => peers[peer])) : 0;
  const multipliers = [
    ...indices(light).map(() => 0),
    ...loadMultipliers(listed.slice(light).map((peer) => peers[peer].weight)),
  ];
  const up = listed.map((peer, k) => k >= light && peers[peer].state === 'up');

  return (url) => {
    const key = canonicalUrl(url);
    let hash = 0;
    let best = 0;
    let bestScore = -1;
    for (let k = 0; k < listed.length; k++) {
      if (k === 0 || version === 'squid') hash = fold(hash, key);
      const score = mix(hash ^ hashes[k]) * multipliers[k];
      if (score <= bestScore || !up[k]) continue;
      best = k;
      bestScore = score;
    }
    return listed[best];
  };
}
