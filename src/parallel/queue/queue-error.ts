import { DataError } from '../../support/errors.js';

/** The queue itself has failed: the task is not at fault, and no later one will fare better. */
export class QueueError extends DataError {}
