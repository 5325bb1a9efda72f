// The consistent hashes of nginx 1.22 (`hash $request_uri consistent`) and of Varnish 7.1 (the shard
// director, `by=URL`). Both hash the path and query, and pass over the points of a failed server.
import { createHash } from 'node:crypto';
import { crc32 } from 'node:zlib';
import { indices } from '../../support/collections.js';
import { UsageError } from '../../support/errors.js';
import type { Peer } from './carp.js';
import { Ring } from './ring.js';

/** For each unit of weight. */
const NGINX_POINTS = 160;
const VARNISH_POINTS = 67;

const LARGEST_WEIGHT = 100;
/** How far from a whole number a weight may be, and still count as one. */
const ROUNDING = 0.01;

/** The smallest whole numbers in about the ratio of the sizes, since each unit of weight costs points. */
export function wholeWeights(sizes: readonly number[]): number[] {
  const largest = Math.max(...sizes);
  if (largest === 0) return sizes.map(() => 1);
  const scaled = (top: number): number[] => sizes.map((size) => (top * size) / largest);
  const whole = (weight: number): number => weight && Math.max(1, Math.round(weight));
  let top = 1;
  while (
    top < LARGEST_WEIGHT &&
    scaled(top).some((each) => Math.abs(each - whole(each)) > ROUNDING)
  )
    top++;
  return scaled(top).map(whole);
}

/** What a client sends in its request line: the URL without its scheme and host. */
function targetOf(url: Buffer): Buffer {
  const [{ length }] = /^(?:[a-z][a-z\d+.-]*:\/\/)?[^/?]*/i.exec(
    url.toString('latin1'),
  ) as string[];
  const target = url.subarray(length);
  return target[0] === 0x2f ? target : Buffer.concat([Buffer.from('/'), target]);
}

const countsOf = (peers: readonly Peer[], points: number): number[] =>
  peers.map(({ weight, state }) => (state === 'absent' ? 0 : Math.floor(points * weight)));

/** `ngx_http_upstream_init_chash`: each point is the CRC-32 of the server and the point before. */
function nginxPoints(name: string, count: number): number[] {
  const [, host = name, port = ''] = /^(.*):(\d*)$/s.exec(name) ?? [];
  const server = crc32(`${host}\0${port}`);
  const before = Buffer.alloc(4);
  return indices(count).map(() => {
    const point = crc32(before, server);
    before.writeUInt32LE(point);
    return point;
  });
}

/**
 * After 20 points of failed servers in a row, nginx takes the servers in turn. That is rare unless
 * most of the weight has failed, and here the search goes on.
 */
export function nginxHash(peers: readonly Peer[]): (url: Buffer) => number {
  const ring = new Ring(peers, countsOf(peers, NGINX_POINTS), nginxPoints);
  return (url) => ring.upFrom(ring.indexOf(crc32(targetOf(url))));
}

/** `VRT_HashStrands32`. */
const varnishKey = (text: string | Buffer): number =>
  createHash('sha256').update(text).digest().readUInt32LE(28);

export function varnishHash(peers: readonly Peer[]): (url: Buffer) => number {
  const ring = new Ring(peers, countsOf(peers, VARNISH_POINTS), (name, count) =>
    indices(count).map((point) => varnishKey(`${name}${point}`)),
  );
  // `shard_lookup` gives a key above the last point to that point, and does not wrap round.
  return (url) => ring.upFrom(Math.min(ring.length - 1, ring.indexOf(varnishKey(targetOf(url)))));
}

/** Refuses weights that the program would not take as they are. */
export function checkWeights(hash: 'nginx' | 'varnish', weights: readonly number[]): void {
  if (hash === 'nginx' && !weights.every(Number.isInteger))
    throw new UsageError('hash=nginx needs whole numbers as weights.');
  if (weights.some((weight) => weight < 1))
    throw new UsageError(`hash=${hash} needs weights of at least 1.`);
}
