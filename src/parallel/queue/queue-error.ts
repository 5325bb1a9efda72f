import { DataError } from '../../support/errors.js';

/** The queue itself has failed: the task is not at fault, and later tasks would fail too. */
export class QueueError extends DataError {}
