export interface Progress {
  stage: string;
  done: number;
  /** An estimate, which may change as the work goes on. It is 0 where there is none. */
  total: number;
  /** The part of `done` that an earlier call did, and which says nothing about the pace. */
  resumed?: number;
}

/** How a caller follows and stops long work. The library itself never prints. */
export interface Watcher {
  onProgress?: (progress: Progress) => void;
  /** Something to know before the work ends, such as how long it will take. */
  onNotice?: (message: string) => void;
  signal?: AbortSignal;
}
