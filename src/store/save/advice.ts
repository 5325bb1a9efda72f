// A piece of advice to rows. Its configuration has example addresses, since the real ones are not stored.
import type { Database } from 'better-sqlite3';
import { squidConfigs } from '../../study/advice/config.js';
import { type Advice, isSideRun } from '../../study/advice/result.js';
import type { Trace } from '../../trace/trace.js';
import { inserter } from './insert.js';

/** What the column `findings` holds. */
export type StoredFindings = Omit<Advice, 'runs' | 'trace' | 'warnings'>;

export function saveAdvice(
  db: Database,
  trace: Trace,
  experimentId: number,
  advice: Advice,
  runIds: readonly number[],
): void {
  const { winner, verdict, ranking, runs } = advice;
  const order = [
    winner,
    ...ranking.map(({ policy }) => policy).filter((policy) => policy !== winner),
  ];
  const mark = db.prepare('UPDATE runs SET side = ?, advice_rank = ? WHERE id = ?');
  runs.forEach((run, i) => {
    const side = isSideRun(advice, run);
    mark.run(Number(side), side ? null : order.indexOf(run.policy) + 1, runIds[i]);
  });

  const [advised, alone] = [winner, 'isolated'].map((name) =>
    ranking.find(({ policy }) => policy === name),
  );
  const gain = verdict === 'cooperate' ? alone?.behind : undefined;
  const configs = squidConfigs(trace, advice);
  inserter(db)('advice_verdicts', {
    experiment_id: experimentId,
    verdict,
    policy: winner,
    proxy: advice.proxy,
    caches: runs[0].cacheCount,
    size: runs[0].size,
    size_bytes: advice.sizing.recommendedBytes,
    peer_delay: advice.peerDelay,
    latency: advised?.latency ?? null,
    mean_ms: advised?.meanMs ?? null,
    gain: gain?.mean ?? null,
    gain_low: gain?.low ?? null,
    gain_high: gain?.high ?? null,
    one_cache_latency: advice.oneCache.latency,
    summary: advice.summary.join('\n'),
    config: configs.flatMap(({ host, text }) => (host === configs[0].host ? text : [])).join('\n'),
    findings: JSON.stringify({ ...advice, runs: undefined, trace: undefined, warnings: undefined }),
  });
}
