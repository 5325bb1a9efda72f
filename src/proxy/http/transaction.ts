// HTTP's rules for the request that is being served. A copy that may not answer it is hidden, so
// the policy treats that cache as missing the object. Afterwards the reply dates the new copies, and
// renews the hidden ones in the caches that it passed through. Under grace all that happens in
// the background, and the client is served by the first stale copy on the way.
import { type CacheGroup, NO_COPY } from '../../cache/cache-group.js';
import { FROM_ORIGIN, servedBy, serverOf } from '../../policy/verdict.js';
import { type HttpColumns, REQUEST } from '../../trace/http.js';
import { CopyStates } from './copies.js';
import type { Origin } from './origin.js';
import { Removals } from './removals.js';
import type { ProxyRules } from './rules.js';

const NONE = -1;
export const EVERY_PEER = -1;

/** How the policy's caches deal with each other. */
export interface Peering {
  /** How much longer another cache's copy must stay fresh to be served. */
  marginS: number;
  /** A stale copy is revalidated through the policy's parents, and not straight at the origin. */
  hasParents: boolean;
  queryIsUse: boolean;
}

/** One instance serves every request of a replay in turn. */
export class Transaction {
  readonly copies: CopyStates;
  /** `NONE` between requests. */
  object = NONE;
  request = 0;
  isReload = false;
  /** After `finish`: the origin was asked, and found a stored copy unchanged. */
  wasUnchanged = false;
  /** After `finish`: the origin was asked, whether or not the client waited for it. */
  askedOrigin = false;
  private cache = 0;
  /** The client takes no copy without the origin's word. */
  private needsOrigin = false;
  /** The reply may be stored. */
  private keeps = false;
  /**
   * The requester's own copy, if it needs the origin's word and there are no parents. The policy is
   * shown it and so asks no sibling; its local hit then becomes a request to the origin.
   */
  private due = NO_COPY;
  /** Read beforehand, since the policy may evict that copy. */
  private dueVersion = NONE;
  /** The caches that the reply passes through, from the requester outwards. */
  private readonly path: Int32Array;
  private pathLength = 0;
  private wasForwarded = false;
  private madeCopies = false;
  /** Object, expiry and version of what the policy has evicted, in case it is moving the copy. */
  private readonly evicted: number[] = [];
  private evictedLength = 0;

  /** `onPrefetch` hears of a copy that was not requested, and that no cache could have supplied. */
  constructor(
    private readonly group: CacheGroup,
    private readonly http: HttpColumns,
    private readonly origin: Origin,
    private readonly rules: ProxyRules,
    readonly peering: Peering,
    private readonly onPrefetch: (cache: number, object: number) => void,
  ) {
    this.path = new Int32Array(group.caches);
    const { graceS } = rules;
    this.copies = new CopyStates(
      rules,
      graceS === undefined ? undefined : new Removals(group, graceS),
    );
    group.observe({
      grow: (limit) => this.copies.grow(limit),
      added: (cache, copy, object) => this.added(cache, copy, object),
      removed: () => undefined,
    });
  }

  begin(cache: number, object: number, request: number): void {
    const { copies } = this;
    const facts = this.http.facts[request];
    this.cache = cache;
    this.object = object;
    this.request = request;
    this.isReload = (facts & REQUEST.reload) !== 0;
    this.needsOrigin = (facts & (REQUEST.reload | REQUEST.revalidate)) !== 0;
    this.keeps = (facts & REQUEST.whole) !== 0 && this.http.storable[object] === 1;
    this.wasUnchanged = this.wasForwarded = this.madeCopies = false;
    this.pathLength = this.evictedLength = 0;
    this.due = NO_COPY;
    if (this.peering.hasParents) return this.pass(cache);
    const own = this.group.find(cache, object);
    if (own === NO_COPY || !copies.isReady(own) || this.mayServe(own)) return;
    this.due = own;
    this.dueVersion = copies.versionOf(own);
  }

  /** For a copy of the requested object. */
  hides(copy: number): boolean {
    return !this.mayServe(copy) && copy !== this.due && !this.copies.isUndated(copy);
  }

  /** The request goes on to a cache that serves it, or that fetches for it. */
  forwardTo(peer: number): void {
    this.wasForwarded = true;
    this.pass(peer);
  }

  /** A query finds hidden copies too, of which the policy cannot know. */
  query(peer: number): void {
    if (!this.peering.queryIsUse) return;
    const { group } = this;
    for (let copy = group.firstCopy(this.object); copy !== NO_COPY; copy = group.nextCopy(copy)) {
      const holder = group.cacheOf(copy);
      const isAsked = peer === EVERY_PEER ? holder !== this.cache : holder === peer;
      if (isAsked && this.copies.isReady(copy) && this.hides(copy)) group.queried(copy);
    }
  }

  /** The policy wants a copy in a cache. If one is hidden there, the reply will renew it. */
  store(cache: number, object: number): void {
    if (this.mayAdd(cache, object)) this.group.store(cache, object);
    else if (object === this.object && this.group.find(cache, object) !== NO_COPY) this.pass(cache);
  }

  mayAdd(cache: number, object: number): boolean {
    if (object !== this.object) return this.http.storable[object] === 1;
    return this.keeps && this.group.find(cache, object) === NO_COPY && !this.relays304(cache);
  }

  evict(copy: number): void {
    const { evicted, copies, group } = this;
    if (!copies.isUndated(copy)) {
      evicted[this.evictedLength++] = group.objectOf(copy);
      evicted[this.evictedLength++] = copies.expiryOf(copy);
      evicted[this.evictedLength++] = copies.versionOf(copy);
    }
    group.evict(copy);
  }

  /** Takes the policy's verdict, and returns the true one. */
  finish(verdict: number): number {
    const server = serverOf(verdict);
    const isDue = server === this.cache && this.due !== NO_COPY;
    const inGrace = this.verdictInGrace(isDue);
    this.askedOrigin = isDue || server < 0;
    if (isDue) {
      this.pass(server);
      this.takeFromOrigin(this.dueVersion);
      verdict = FROM_ORIGIN;
    } else if (server < 0) {
      this.takeFromOrigin(this.validatorBelow(this.pathLength));
      if (this.isReload && !this.wasForwarded) verdict = FROM_ORIGIN;
    } else if (this.madeCopies || server !== this.cache) {
      this.takeFromCache(server);
    }
    this.object = NONE;
    return inGrace ?? verdict;
  }

  /** A copy that has outlasted its grace is gone, so any stale one on the way may serve. */
  private verdictInGrace(isDue: boolean): number | undefined {
    if (this.rules.graceS === undefined || this.needsOrigin) return undefined;
    if (isDue) return servedBy(this.cache);
    for (let place = 0; place < this.pathLength; place++) {
      const copy = this.group.find(this.path[place], this.object);
      if (copy === NO_COPY || !this.hides(copy)) continue;
      return servedBy(this.wasForwarded ? this.path[place] : this.cache, Math.max(0, place - 1));
    }
    return undefined;
  }

  private mayServe(copy: number): boolean {
    const marginS = this.group.cacheOf(copy) === this.cache ? 0 : this.peering.marginS;
    return !this.needsOrigin && this.copies.isFresh(copy, marginS);
  }

  private pass(cache: number): void {
    if (this.placeOf(cache) === NONE) this.path[this.pathLength++] = cache;
  }

  private placeOf(cache: number): number {
    let place = this.pathLength - 1;
    while (place >= 0 && this.path[place] !== cache) place--;
    return place;
  }

  /** The version that a request asks about as it reaches a place: that of the last copy it met. */
  private validatorBelow(place: number): number {
    while (--place >= 0) {
      const copy = this.group.find(this.path[place], this.object);
      if (copy !== NO_COPY && this.copies.isReady(copy)) return this.copies.versionOf(copy);
      if (!this.rules.relaysValidators) break;
    }
    return NONE;
  }

  /** A parent that passes on a child's revalidation may get no body to store. */
  private relays304(cache: number): boolean {
    if (this.isReload || !this.rules.relaysValidators) return false;
    const validator = this.validatorBelow(this.placeOf(cache));
    if (validator === NONE) return false;
    const last = this.group.find(this.path[this.pathLength - 1], this.object);
    return last !== NO_COPY && this.mayServe(last)
      ? validator === this.copies.versionOf(last)
      : validator === this.origin.versions[this.object];
  }

  private takeFromOrigin(validator: number): void {
    if (!this.madeCopies && this.pathLength === 0) return;
    const { group, copies, origin, object, keeps, isReload } = this;
    const version = origin.versions[object];
    const answeredMs = origin.answeredMs(object, copies.nowMs);
    const expiresS = origin.expiresS(object, answeredMs);
    this.wasUnchanged = !isReload && validator === version;
    for (let copy = group.firstCopy(object); copy !== NO_COPY; copy = group.nextCopy(copy)) {
      if (copies.isUndated(copy)) {
        copies.fetch(copy, answeredMs, expiresS, version);
      } else if (this.placeOf(group.cacheOf(copy)) !== NONE) {
        if (this.hides(copy)) group.use(copy);
        if (isReload || !copies.isReady(copy)) {
          if (keeps) copies.redate(copy, expiresS, version);
        } else if (keeps || copies.versionOf(copy) === version) {
          copies.revalidate(copy, answeredMs, expiresS, version);
        }
      }
    }
  }

  private takeFromCache(server: number): void {
    const { group, copies, object } = this;
    const source = group.find(server, object);
    const isHeld = source !== NO_COPY && !copies.isUndated(source);
    const at = isHeld ? NONE : this.evictedAt(object);
    const inheritedS = isHeld ? copies.expiryOf(source) : this.evicted[at + 1];
    const expiresS = this.rules.inheritsAge
      ? inheritedS
      : this.origin.expiresS(object, copies.nowMs);
    const version = isHeld ? copies.versionOf(source) : this.evicted[at + 2];
    if (!isHeld && at === NONE) return this.takeFromOrigin(NONE);
    for (let copy = group.firstCopy(object); copy !== NO_COPY; copy = group.nextCopy(copy)) {
      if (!copies.isUndated(copy)) {
        if (!this.hides(copy) || this.placeOf(group.cacheOf(copy)) === NONE) continue;
        group.use(copy);
        if (!this.keeps && !(copies.isReady(copy) && copies.versionOf(copy) === version)) continue;
      }
      copies.arrive(copy, copies.nowMs, expiresS, version);
    }
  }

  private evictedAt(object: number): number {
    for (let at = 0; at < this.evictedLength; at += 3) if (this.evicted[at] === object) return at;
    return NONE;
  }

  /** A user's policy may store another object than the requested one, by moving or prefetching it. */
  private added(cache: number, copy: number, object: number): void {
    const { group, copies, origin, evicted } = this;
    if (object === this.object) {
      this.madeCopies = true;
      return copies.markUndated(copy);
    }
    const at = this.evictedAt(object);
    if (at !== NONE) return copies.arrive(copy, copies.nowMs, evicted[at + 1], evicted[at + 2]);
    for (let other = group.firstCopy(object); other !== NO_COPY; other = group.nextCopy(other)) {
      if (other !== copy && copies.isReady(other))
        return copies.arrive(copy, copies.nowMs, copies.expiryOf(other), copies.versionOf(other));
    }
    const answeredMs = origin.answeredMs(object, copies.nowMs);
    copies.fetch(copy, answeredMs, origin.expiresS(object, answeredMs), origin.versions[object]);
    this.onPrefetch(cache, object);
  }
}
