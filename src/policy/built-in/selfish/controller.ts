// Algorithm 1 of Laoutaris et al.: go on in the direction of the last step if the lead over the
// virtual cache has grown, and turn back if it has shrunk.

export class Controller {
  private rising = true;
  private lead: number | undefined;
  private change = 0;

  constructor(
    private readonly gain: number,
    private readonly beta: number,
  ) {}

  /** The next level, from 0 to 1, given the virtual cache's cost less the real one's. */
  next(level: number, lead: number): number {
    const change = lead - (this.lead ?? lead);
    const size =
      this.gain * Math.abs(change) + this.beta * Math.abs(Math.abs(change) - Math.abs(this.change));
    const next = Math.min(
      1,
      Math.max(0, level + (this.rising ? 1 : -1) * Math.sign(change) * size),
    );
    [this.rising, this.lead, this.change] = [next >= level, lead, change];
    return next;
  }
}
