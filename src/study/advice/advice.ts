// Which set-up and size serve a log fastest, among those that its proxy can deploy.
import { withKeptPool } from '../../parallel/executor.js';
import type { Deployable } from '../../proxy/deployment.js';
import { learnTraffic } from '../../proxy/learn/learn.js';
import { proxyNamed } from '../../proxy/registry.js';
import { totalOf } from '../../replay/metrics.js';
import type { Outcome } from '../../replay/outcomes.js';
import { delayFields } from '../../run/delays.js';
import type { ReplayResult } from '../../run/replay.js';
import { everyCache, type RunResult } from '../../run/result.js';
import { groupsOf, meanOf, sum } from '../../support/collections.js';
import { formatBytes } from '../../support/units.js';
import { trafficMix } from '../../trace/coverage.js';
import type { Trace } from '../../trace/trace.js';
import { delayRanges, firstUnderOtherAssumptions, lineOf, rankAt } from './delays.js';
import { doubtsOf, isGrowing } from './doubts.js';
import { inactiveWarnings } from './inactive.js';
import {
  hitRange,
  marginOver,
  meanBeside,
  meanLatency,
  originByteShare,
  wideMarginOver,
  worseOff,
} from './margins.js';
import { type AdviceOptions, type AdvicePlan, isLong, planAdvice } from './plan.js';
import { asMeasured, FIRST_SEED, type Replayer, replayer, under } from './replays.js';
import type { Advice, AdviceFigures, Ranked } from './result.js';
import { replayUntilSettled } from './seeds.js';
import { chooseSize, meanMsOf, meanSizeBytes, neverFilled, pointsOf, scaled } from './sizing.js';
import { notesOf, summaryOf } from './summary.js';
import { byteHitWorth, isNearlyAllTunnels } from './traffic.js';
import { checkTrust } from './trust.js';
import { failureCosts, otherReadings, tunedTwoExit, twoExitRuns } from './what-ifs.js';

const latencyOf = ({ latency }: RunResult): number => latency;

function figuresOf(
  trace: Trace,
  runs: readonly RunResult[],
): Omit<Ranked, keyof Deployable | 'behind' | 'afterFailure'> {
  const share = (outcome: Outcome): number =>
    meanOf(runs, ({ requests }) => requests[outcome] / totalOf(requests));
  const whole = (amount: (run: RunResult) => number): number =>
    meanOf(runs, amount) / trace.input.rules.sample;
  return {
    latency: meanLatency(runs),
    meanMs: meanMsOf(trace, runs),
    requests: { local: share('local'), peer: share('peer'), origin: share('origin') },
    originBytes: originByteShare(runs),
    atOrigins: {
      requests: whole(({ http, requests }) => http?.originRequests ?? requests.origin),
      bytes: whole(({ http, bytes }) => http?.originBytes ?? bytes.origin),
      waiting: meanOf(runs, ({ originTimeMs }) => originTimeMs.origin / totalOf(originTimeMs)),
    },
    busiestLoad: meanOf(runs, (run) => {
      const loads = everyCache(run).map(({ load }) => load.requests);
      return Math.max(...loads) / sum(loads);
    }),
  };
}

function adviceWarnings(
  trace: Trace,
  { deployment, variant, proxy = 'squid' }: AdvicePlan,
  { runs, warnings: ofReplay }: Pick<ReplayResult, 'runs' | 'warnings'>,
): string[] {
  const { requests, sample } = trace.input.rules;
  // Digests are not advised, and the summary says if the advised caches never fill.
  const pointless = neverFilled(under(runs, 'isolated'))
    ? /digest's period/
    : /digest's period|never filled/;
  const warnings = ofReplay.filter((warning) => !pointless.test(warning));
  if (requests === 'all') {
    warnings.push(
      '--requests all replays tunnels and errors as if they could be cached, so a real proxy may gain less.',
    );
  }
  const lacked = variant.evict.split('/').find((rule) => !deployment.evictionRules.includes(rule));
  if (lacked !== undefined) {
    warnings.push(
      `${proxyNamed(proxy).title} has no ${lacked} eviction, so a real one will not give these figures. It has ${deployment.evictionRules.join(', ')}.`,
    );
  }
  const smallest = Math.min(...runs[0].sizeBytes) / sample;
  if (smallest < 2 ** 20) {
    warnings.push(
      `A cache of ${formatBytes(smallest)} was replayed, and the ${deployment.file} lines round that up to 1 MB. A bare --size is bytes: for megabytes, write 10000MB.`,
    );
  }
  return warnings;
}

export async function advise(trace: Trace, options: AdviceOptions = {}): Promise<Advice> {
  const plan = await planAdvice(trace, options);
  return withKeptPool((kept) => {
    const replay = replayer(trace, plan, options, isLong(trace) ? kept : undefined);
    return adviceFrom(trace, plan, replay, options);
  });
}

async function adviceFrom(
  trace: Trace,
  plan: AdvicePlan,
  replay: Replayer,
  given: AdviceOptions,
): Promise<Advice> {
  const { delay, proxy, variant } = plan;
  const { setups, warnings } = plan.deployment.setups(trace, variant.storage);
  const policies = setups.map(({ policy }) => policy);
  const offered = setups.flatMap(({ policy, withheld }) => (withheld ? [] : policy));
  const { size, others, ...choice } = await chooseSize(
    trace,
    plan,
    replay,
    offered,
    isGrowing(trace),
  );

  // Digests are by far the slowest to replay, and are not advised.
  const atAllSeeds = proxy === undefined && !plan.savesSeeds ? policies : offered;
  const withheld = policies.filter((policy) => !atAllSeeds.includes(policy));
  const request = { stage: 'comparing set-ups', baselines: true };
  // Runs that only inform the advice take one seed, where seeds are costly.
  const seeds = plan.savesSeeds ? FIRST_SEED : undefined;
  const [once, main, { runs: pooled }, twoExit] = await Promise.all([
    withheld.length === 0
      ? undefined
      : replay({
          ...request,
          settings: { policy: withheld, size },
          seeds: FIRST_SEED,
          baselines: !plan.savesSeeds,
        }),
    replayUntilSettled(
      plan,
      replay,
      { ...request, settings: { policy: atAllSeeds, size } },
      offered,
    ),
    replay({
      stage: request.stage,
      settings: { policy: ['pooled'], size, evict: variant.evict.split('/')[0] },
      seeds,
    }),
    twoExitRuns(plan, replay, size),
  ]);
  const runs = [...main.runs, ...(once?.runs ?? [])];
  const lines = offered.map((policy) => lineOf(policy, runs, delay));
  const order = rankAt(lines, delay.values[0]).map(({ policy }) => policy);
  const [first] = order;
  const [best, alone] = [under(runs, first), under(runs, 'isolated')];

  const twice = scaled(size, 2);
  const stage = 'trying other sizes';
  const [{ runs: larger }, { runs: resized }, trust] = await Promise.all([
    replay({
      stage,
      settings: { policy: ['isolated', first], size: twice },
      seeds,
      baselines: true,
    }),
    replay({ stage, settings: { policy: [first], size: others }, seeds }),
    checkTrust(trace, plan, replay),
  ]);

  const program = proxy && proxyNamed(proxy);
  const evidence = program
    ? learnTraffic(trace, program.reading, 0, variant).findings.evidence
    : null;
  const uncertainty = {
    readings: await otherReadings(trace, plan, replay, { policy: offered, size }, evidence),
    replayError: program?.error[evidence === 'headers' ? 'withHeaders' : 'without'] ?? 0,
    hitError: trust
      ? Math.min(1, Math.abs(trust.replayedHits - trust.loggedHits) / (trust.loggedHits || 1))
      : 0,
  };
  const failures = await failureCosts(trace, replay, { policy: offered, size }, runs);
  const heldBack = await inactiveWarnings(trace, plan, replay, {
    policy: [first],
    size: choice.among[0],
  });
  const place = ({ policy }: Deployable): number =>
    order.includes(policy) ? order.indexOf(policy) : order.length;
  const ranking = setups
    .toSorted((a, b) => place(a) - place(b))
    .map((setup): Ranked => {
      const own = under(runs, setup.policy);
      const margin = (): Ranked['behind'] =>
        proxy ? wideMarginOver(best, own, uncertainty) : marginOver(best, own);
      const afterFailure = failures.get(setup.policy) ?? null;
      return {
        ...setup,
        ...figuresOf(trace, own),
        afterFailure,
        behind: setup.policy === first ? null : margin(),
      };
    });

  const traffic = trafficMix(trace);
  const doubts = doubtsOf(trace, alone, { trust, evidence, best });
  const verdict = isNearlyAllTunnels(traffic)
    ? 'tunnels'
    : doubts.length > 0
      ? 'cannot-tell'
      : first === 'isolated'
        ? 'no-gain'
        : 'cooperate';
  const knowsBytes = best.every(({ sampling }) => sampling?.byteHitRatio !== null);
  const worth = knowsBytes ? byteHitWorth(trace, traffic, proxy !== undefined) : null;
  const [{ sizeBytes, latency, meanMs, hitRatio, byteHitRatio }] = pointsOf(trace, pooled, pooled);
  const figures: AdviceFigures = {
    winner: verdict === 'cooperate' ? first : 'isolated',
    verdict,
    doubts,
    proxy: proxy ?? 'none',
    evidence,
    trust,
    hitRange: proxy ? hitRange(best, uncertainty) : null,
    ranking,
    sizing: {
      recommendedBytes: meanSizeBytes(trace, best[0]),
      ...choice,
      points: pointsOf(trace, [...best, ...under(larger, first), ...resized], best),
    },
    oneCache: {
      sizeBytes: sizeBytes * best[0].cacheCount,
      ...{ latency, meanMs, hitRatio, byteHitRatio },
      gain: marginOver(pooled, best),
    },
    seeds: best.length,
    noise: plan.noise,
    chargeDetours: best[0].chargeDetours,
    ...delayFields(delay),
    byDelay: delayRanges(lines, delay.option === '--delay' ? 1 : Infinity),
    firstIf: firstUnderOtherAssumptions(lines, runs, delay),
    traffic,
    originBytesSaved:
      worth === null
        ? null
        : {
            overNoCache: worth * (1 - originByteShare(best)),
            overAlone: worth * (originByteShare(alone) - originByteShare(best)),
          },
    worseOff: worseOff(best),
    twiceTheStorage: {
      size: twice,
      latency: meanBeside(best, under(larger, first), latencyOf),
      gain: marginOver(under(larger, first), best),
      latencyAlone: meanBeside(alone, under(larger, 'isolated'), latencyOf),
    },
    twoExit: tunedTwoExit(twoExit, best),
    warnings: [...plan.warnings, ...warnings, ...adviceWarnings(trace, plan, main), ...heldBack],
    trace: trace.counts,
    runs: [
      ...groupsOf([...runs, ...twoExit], ({ seed }) => seed).flat(),
      ...larger,
      ...resized,
      ...pooled,
    ].map(asMeasured),
  };
  return {
    summary: summaryOf(trace, figures, given.delay !== undefined),
    notes: notesOf(trace, figures, given.proxy !== undefined),
    ...figures,
  };
}
