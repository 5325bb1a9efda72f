// When to save work in progress: often enough to lose little, and seldom enough to cost little.
import { UserError } from '../support/errors.js';
import type { Watcher } from '../support/progress.js';

/** The pause between saves grows from the first to the usual, by a tenth of the time so far. */
const PAUSE_MS = { first: 200, usual: 2000, longest: 30_000 };
/** On a slow disk the pause is this many times the last save, which keeps saving near 2%. */
const PAUSE_PER_SAVE = 50;

export class Autosave {
  private readonly started = performance.now();
  private timer: NodeJS.Timeout | undefined;
  private lastSaveMs = 0;
  private unsaved = false;
  private failing = false;
  private closed = false;

  /** `save` writes all that is new, or throws and keeps it for the next time. */
  constructor(
    private readonly save: (last: boolean) => void,
    private readonly watcher: Watcher,
  ) {
    // Stopping the workers may take a while, and the process may not be given that long.
    watcher.signal?.addEventListener('abort', this.close);
  }

  /** There is something new to save. */
  touch(): void {
    if (this.closed) return;
    this.unsaved = true;
    if (this.timer !== undefined) return;
    const pauseMs = Math.max(
      Math.min(PAUSE_MS.usual, PAUSE_MS.first + (performance.now() - this.started) / 10),
      Math.min(PAUSE_MS.longest, PAUSE_PER_SAVE * this.lastSaveMs),
    );
    this.timer = setTimeout(() => this.flush(), pauseMs);
  }

  /** Saves what is left, and nothing after that. */
  readonly close = (): void => {
    if (this.closed) return;
    this.cancel();
    if (this.unsaved) this.flush();
  };

  /** Ends without a last save. */
  cancel(): void {
    this.closed = true;
    clearTimeout(this.timer);
    this.watcher.signal?.removeEventListener('abort', this.close);
  }

  /** A full or locked database may be mended, so it does not stop the work. */
  private flush(): void {
    const started = performance.now();
    const { onNotice } = this.watcher;
    this.timer = undefined;
    this.unsaved = false;
    try {
      this.save(this.closed);
      if (this.failing) onNotice?.('Progress is saved again.');
      this.failing = false;
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
      if (this.closed) onNotice?.(`The latest progress is not saved. ${error.message}`);
      else if (!this.failing) {
        onNotice?.(`Progress is not being saved, but the work goes on. ${error.message}`);
      }
      this.failing = true;
    }
    this.lastSaveMs = performance.now() - started;
    if (this.failing) this.touch();
  }
}
