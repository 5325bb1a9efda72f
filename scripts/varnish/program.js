// Varnish, as a program of scripts/validate/programs.js. As in the printed VCL, a comment holds
// varnishd's arguments.
import { execFile, spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { proxyNamed } from '../../dist/proxy/registry.js';
import { requireProgram } from '../validate/installed.js';
import { placeOf } from '../validate/reverse-addresses.js';
import { reverseProgram } from '../validate/reverse-program.js';

const TOOL_LIMIT_MS = 20_000;
/** It needs no user of its own, takes commands only on loopback, and keeps a small log in memory. */
const OWN_ARGUMENTS = ['-F', '-j', 'none', '-T', '127.0.0.1:0', '-l', '16m'];

const stateOf = (folder) => join(folder, 'state');
const commandIn = (text) => /^# varnishd (.*)/m.exec(text)?.[1] ?? '';

/** The printed arguments, for a VCL file at `config` and a working folder in `folder`. */
export function argumentsOf(text, { config, folder }) {
  const printed = commandIn(text).replace(/-n \S+ /, '');
  const words = printed.split(' ').map((word) => (word === 'FILE' ? config : word));
  return ['-n', stateOf(folder), ...words];
}

/** The built-in VCL, but for what would fail a request: an object that cannot be made room for. */
const plain = (sizeMb, { self, origin }) =>
  `# varnishd -f FILE -a ${self.address}:${self.httpPort} -s malloc,${sizeMb}m -p nuke_limit=100000
vcl 4.1;
import std;
backend origin { .host = "${origin.address}:${origin.port}"; }
sub vcl_backend_response {
  if (std.integer(beresp.http.Content-Length, 0) > ${sizeMb * 2 ** 20}) { call vcl_beresp_hitmiss; }
}
`;

const placesIn = (text) => ({
  listens: [...commandIn(text).matchAll(/-a *(?:\w+=)?(\S+)/g)].map(([, place]) => place),
  connects: [
    ...text.matchAll(/\.(?:host|path)\s*=\s*"([^"]*)"/g),
    ...commandIn(text).matchAll(/-[bMT] *(\S+)/g),
  ].map(([, place]) => place),
});

export function varnishProgram() {
  const [varnishd, varnishadm, varnishlog, varnishncsa] = ['d', 'adm', 'log', 'ncsa'].map(
    (ending) => requireProgram(`varnish${ending}`, 'varnish'),
  );
  const version = /varnish-(\S+)/.exec(spawnSync(varnishd, ['-V']).output.join(''))?.[1];
  /** A tool that fails prints nothing. */
  const ask = (tool, { folder }, ...args) =>
    new Promise((resolve) => {
      const words = ['-n', stateOf(folder), ...args];
      execFile(tool, words, { timeout: TOOL_LIMIT_MS }, (_, output) => resolve(output));
    });

  async function settle(server, place, { run, logsARequest, signal }) {
    // A probe that came before its peer was up has marked that peer as sick.
    const seesAll = async () => {
      const list = await ask(varnishadm, place, 'backend.list');
      return /healthy/i.test(list) && !/\bsick\b/i.test(list);
    };
    await server.waitUntil('find its backends healthy', seesAll, signal);
    if (place.log === undefined) return;
    const [, format] = /^varnishncsa -F '(.*)'$/.exec(proxyNamed('varnish').logformat);
    const logger = run(varnishncsa, ['-n', stateOf(place.folder), '-F', format, '-w', place.log]);
    await logger.waitUntil('begin its log', logsARequest, signal);
  }

  return reverseProgram({
    name: 'varnish',
    title: `Varnish ${version ?? 'of unknown version'}`,
    ending: 'vcl',
    fault: /Panic|Child .* died|overrun/,
    plain,
    placesIn,
    settle,
    moved: (text, { self }) =>
      text.replace(/(-a \w+=):(\d+)/g, (_, flag, port) => `${flag}${placeOf(self, port)}`),
    launch: (text, place, run) => run(varnishd, [...OWN_ARGUMENTS, ...argumentsOf(text, place)]),
    explain: (place) => ask(varnishlog, place, '-d', '-g', 'raw', '-i', 'FetchError'),
  });
}
