// One Squid process: starting it, knowing that it is ready, and ending it.
import { spawn } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { chownSync, existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { readdir, rm } from 'node:fs/promises';
import { basename, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { ownerOf } from './installation.js';

/** The last of these comes only when Squid has finished rebuilding its store, even an empty one. */
const READY = ['Accepting HTTP', 'storeLateRelease'];
const FAULT = /^.*(?:FATAL|assertion failed|Forwarding loop).*$/m;
const START_LIMIT_MS = 60_000;
const STOP_LIMIT_MS = 20_000;
const SHARED_MEMORY = '/dev/shm';

export class Squid {
  /** It names Squid's shared memory, so two Squids that share it collide. */
  #service = `coopcache${randomBytes(6).toString('hex')}`;
  #program;
  #child;
  #ended;
  #stderr = '';
  #ready;
  #wasStopped = false;
  #died = false;

  constructor(program, folder, config) {
    this.#program = program;
    this.#ready = /^icp_port /m.test(config) ? [...READY, 'Accepting ICP'] : READY;
    this.name = basename(folder);
    this.folder = folder;
    this.accessLog = join(folder, 'access.log');
    mkdirSync(folder);
    writeFileSync(join(folder, 'squid.conf'), config);
    if (process.getuid() !== 0) return;
    const owner = ownerOf(program);
    for (const path of [folder, join(folder, 'squid.conf')]) chownSync(path, ...owner);
  }

  async start(signal) {
    const deadline = performance.now() + START_LIMIT_MS;
    const waitFor = async (isDone) => {
      while (!isDone()) {
        signal.throwIfAborted();
        if (!this.#isRunning()) throw await this.#failure('ended while starting');
        if (performance.now() > deadline) throw await this.#failure('did not start in time');
        await sleep(25);
      }
    };
    // -z makes the store's folders, and exits.
    this.#spawn('-z');
    await waitFor(() => this.#child.exitCode === 0);
    this.#spawn();
    await waitFor(() => this.#ready.every((line) => this.#cacheLog().includes(line)));
    this.#child.on('exit', () => (this.#died = !this.#wasStopped));
  }

  /** A sentence if it ended of its own accord, or logged a crash or a forwarding loop. */
  fault() {
    const logged = FAULT.exec(this.#cacheLog())?.[0];
    if (logged !== undefined) return `Squid ${this.name} logged: ${logged}`;
    return this.#died ? `Squid ${this.name} died.` : undefined;
  }

  /** It may be called at any stage, and never fails. */
  async stop() {
    if (this.#child === undefined) return;
    this.#wasStopped = true;
    this.#child.kill('SIGTERM');
    const timer = setTimeout(() => this.#child.kill('SIGKILL'), STOP_LIMIT_MS);
    await this.#ended;
    clearTimeout(timer);
    // A Squid that was killed leaves its shared memory behind.
    for (const name of await readdir(SHARED_MEMORY).catch(() => [])) {
      if (name.startsWith(this.#service)) await rm(join(SHARED_MEMORY, name), { force: true });
    }
  }

  #spawn(...flags) {
    const args = ['-N', '-n', this.#service, '-f', join(this.folder, 'squid.conf'), ...flags];
    const child = spawn(this.#program, args, { stdio: ['ignore', 'ignore', 'pipe'] });
    child.stderr.on('data', (text) => (this.#stderr += text));
    child.on('error', ({ message }) => (this.#stderr += `${message}\n`));
    this.#ended = new Promise((resolve) => child.on('close', resolve));
    this.#child = child;
  }

  #isRunning() {
    return this.#child.exitCode === null && this.#child.signalCode === null;
  }

  #cacheLog() {
    const path = join(this.folder, 'cache.log');
    return existsSync(path) ? readFileSync(path, 'utf8') : '';
  }

  async #failure(what) {
    await this.stop();
    const lines = `${this.#cacheLog()}${this.#stderr}`.trimEnd().split('\n');
    return new Error(`Squid ${what}. It last wrote:\n${lines.slice(-20).join('\n')}`);
  }
}
