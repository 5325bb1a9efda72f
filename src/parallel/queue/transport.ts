// How a job's data goes through the queue: packed by the coordinator, and checked by the worker.
import type { Blob, BlobKind } from './blob.js';

export interface Packed {
  /** The task, with hashes in place of its blobs. */
  wire: unknown;
  blobs: Blob[];
}

export interface Packer<Task, Result> {
  shared: Blob;
  /** How many tasks to keep ready for these cores, and for some that may join later. */
  width(cores: number): number;
  pack(task: Task): Packed;
  /** Puts back what `pack` left out. Returns undefined for a result that does not fit the task. */
  unpack(task: Task, result: unknown): Result | undefined;
}

export interface Received<Shared = unknown, Task = unknown> {
  /** Identifies `shared`, so that a thread starts the job only once for it. */
  key: string;
  shared: Shared;
  tasks: Task[];
}

export type GetBlob = <T>(kind: BlobKind<T>, hash: string) => Promise<T>;

export interface Transport<Shared, Task, Result> {
  packer(shared: Shared): Packer<Task, Result>;
  /** Checks a batch's packed tasks, and fetches the shared data and the blobs that they name. */
  receive(sharedHash: string, tasks: unknown, getBlob: GetBlob): Promise<Received<Shared, Task>>;
}
