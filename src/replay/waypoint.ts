// The modified random waypoint model, as in Appendix 2 of Laoutaris et al. A cache moves in straight
// lines within a circle around the others, and its delay is the square of its distance, as a share
// of the radius. A unit of time is one request at any cache.
import type { Random } from '../support/random.js';

export interface Waypoint {
  radius: number;
  /** The least and the greatest speed. */
  min: number;
  speed: number;
  pause: number;
}

/** Returns the delay at each time; times must not fall. */
export function waypointDelays(
  { radius, min, speed, pause }: Waypoint,
  random: Random,
): (time: number) => number {
  const pointAt = (distance: number): number[] => {
    const angle = 2 * Math.PI * random.next();
    return [distance * Math.cos(angle), distance * Math.sin(angle)];
  };
  // This inverts the law of the first distance, (3r − r³) / 2.
  let to = pointAt(2 * Math.sin(Math.asin(random.next()) / 3));
  let from = to;
  let [departure, arrival, next] = [0, 0, 0];
  return (time) => {
    while (time >= next) {
      // Slow legs last longer, so only the first speed is uniform and later ones favour the fast.
      const draw = 1 - random.next();
      const pace =
        next === 0
          ? min + draw * (speed - min)
          : Math.sqrt(min ** 2 + draw * (speed ** 2 - min ** 2));
      [from, to] = [to, pointAt(Math.sqrt(random.next()))];
      departure = next;
      arrival = departure + (radius * Math.hypot(to[0] - from[0], to[1] - from[1])) / pace;
      next = arrival + pause;
    }
    const done = Math.min(1, (time - departure) / (arrival - departure));
    return (from[0] + done * (to[0] - from[0])) ** 2 + (from[1] + done * (to[1] - from[1])) ** 2;
  };
}
