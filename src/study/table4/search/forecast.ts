// How many replays a search has yet to ask for. Walks and descents go line by line until no cache
// moves, and a line costs nothing if another has been along it. How often caches move, and how often
// lines are new, differ severalfold between logs and between rows, so both are measured on the way.
import { indices, sum } from '../../../support/collections.js';
import type { Landscape } from './landscape.js';

/** The share of lines on which a cache moves, and the share of their vectors that are new. */
interface Shares {
  moved: number;
  fresh: number;
}

/** A number of lines, and the sums of their shares. */
interface Tally extends Shares {
  lines: number;
}

/** One walk or descent. */
interface Path extends Tally {
  linesToSettle: number;
}

const USUAL: Shares = { moved: 0.4, fresh: 0.35 };
/** A guess at the shares counts as this many rounds over the caches, by each path that it is for. */
const GUESS_ROUNDS = 0.5;
/** Only this many rounds of a path count towards the shares of its stage. */
const COUNTED_ROUNDS = 2;
/** The rounds that a further move usually adds, with the moves that follow it. */
const ROUNDS_AFTER_MOVE = 1.25;

/**
 * A walk or a descent calls this once it has asked for a line, with the number of further lines
 * that it needs if no cache moves again.
 */
export type OnLine = (linesToSettle: number) => void;

function sharesOf(seen: Tally, guess: Shares, weight: number): Shares {
  const share = (key: keyof Shares): number =>
    (seen[key] + weight * guess[key]) / (seen.lines + weight || 1);
  return { moved: share('moved'), fresh: share('fresh') };
}

/** All the walks, or all the descents. They run at the same time. */
class Stage {
  private readonly paths: Path[];
  private readonly unfinished: Set<Path>;
  private readonly seen: Tally = { lines: 0, moved: 0, fresh: 0 };
  private started = 0;
  private remembered = 0;

  constructor(
    private readonly landscape: Landscape,
    count: number,
    private readonly guess: () => Shares,
  ) {
    this.paths = indices(count).map(() => ({ ...this.seen, linesToSettle: landscape.caches }));
    this.unfinished = new Set(this.paths);
  }

  async follow<T>(work: (onLine: OnLine) => Promise<T>): Promise<T> {
    const path = this.paths[this.started++];
    this.remembered = this.landscape.remembered;
    const result = await work((linesToSettle) => this.note(path, linesToSettle));
    this.unfinished.delete(path);
    return result;
  }

  get shares(): Shares {
    const weight = GUESS_ROUNDS * this.landscape.caches * this.paths.length;
    return sharesOf(this.seen, this.guess(), weight);
  }

  get replays(): number {
    const { caches, steps } = this.landscape;
    const usual = this.shares;
    const freshLines = [...this.unfinished].map((path) => {
      const { moved, fresh } = sharesOf(path, usual, GUESS_ROUNDS * caches);
      const movesAgain = 1 - (1 - moved) ** (path.linesToSettle + 1);
      // A path that has been long is likely to go on for half as long again.
      const afterMove = Math.max(ROUNDS_AFTER_MOVE * caches, path.lines / 2);
      return fresh * (path.linesToSettle + movesAgain * afterMove);
    });
    return sum(freshLines) * steps;
  }

  private note(path: Path, linesToSettle: number): void {
    const { caches, steps, remembered } = this.landscape;
    // First lines say little, since every row's walks have the same starts.
    const tallies: Tally[] = path.linesToSettle < caches ? [path] : [];
    // A few long paths must not decide what is usual.
    if (tallies.length > 0 && path.lines < COUNTED_ROUNDS * caches) tallies.push(this.seen);
    for (const tally of tallies) {
      tally.lines++;
      // Only a move keeps the number from falling.
      tally.moved += Number(linesToSettle >= path.linesToSettle);
      tally.fresh += Math.min(1, (remembered - this.remembered) / steps);
    }
    this.remembered = remembered;
    path.linesToSettle = linesToSettle;
  }
}

export class Forecast {
  readonly walks: Stage;
  readonly descents: Stage;

  constructor(landscape: Landscape, walks: number, descents: number) {
    this.walks = new Stage(landscape, walks, () => USUAL);
    this.descents = new Stage(landscape, descents, () => {
      const { moved, fresh } = this.walks.shares;
      // Descents start on lines that are known, and leave them only by moving.
      return { moved, fresh: fresh * Math.min(1, 2 * moved) };
    });
  }

  get replays(): number {
    return Math.round(this.walks.replays + this.descents.replays);
  }
}
