// One process in the foreground: starting it, waiting for it, and ending it.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { connect } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';

const WAIT_LIMIT_MS = 120_000;
const STOP_LIMIT_MS = 20_000;

/** `place` is as `net.connect` takes it. */
export async function accepts(place) {
  const socket = connect(place);
  const connected = await once(socket, 'connect').then(
    () => true,
    () => false,
  );
  socket.destroy();
  return connected;
}

export class Server {
  /** What it has printed. */
  output = '';
  /** Whether it ended of its own accord. */
  died = false;
  #child;
  #ended;
  #wasStopped = false;

  constructor(name, program, args) {
    this.name = name;
    this.#child = spawn(program, args, { stdio: ['ignore', 'pipe', 'pipe'] });
    for (const stream of [this.#child.stdout, this.#child.stderr]) {
      stream.on('data', (text) => (this.output += text));
    }
    this.#child.on('error', ({ message }) => (this.output += `${message}\n`));
    this.#ended = new Promise((resolve) => this.#child.on('close', resolve)).then(
      () => (this.died = !this.#wasStopped),
    );
  }

  /** `what` ends the sentence "It did not ...". */
  async waitUntil(what, isDone, signal) {
    const deadline = performance.now() + WAIT_LIMIT_MS;
    while (!(await isDone())) {
      if (this.died || performance.now() > deadline) {
        throw new Error(
          `${this.name} did not ${what}. It last wrote:\n${this.output.slice(-2000)}`,
        );
      }
      await sleep(100, undefined, { signal });
    }
  }

  /** It never fails. */
  async stop() {
    this.#wasStopped = true;
    this.#child.kill('SIGTERM');
    const timer = setTimeout(() => this.#child.kill('SIGKILL'), STOP_LIMIT_MS);
    await this.#ended;
    clearTimeout(timer);
  }
}
