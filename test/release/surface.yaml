exportedValues:
  values: advise compare generateLog generateTrace hitRatioCurve htmlReport lineChartSvg openStore readTrace replay runModel runWorker saveTrace sweep table4 DataError UsageError UserError describeTrace clientName objectUrl table4Means squidConfigs NO_COPY parameters definePolicy registerPolicy FROM_ORIGIN missedAt servedBy defineEviction defineAdmission registerEviction registerAdmission
  parameters: choice eachCache flag period positive share whole

exportedTypes:
  ListOption:
  Progress: stage done total resumed
  Watcher: onProgress onNotice signal
  Description: span replayed requestsPerClient busiestTenth objectBytes originTimeMs distinctBytes requestedBytes oneTimers zipf ceiling logged
  ReadOptions: maxMalformed strict recursive format logformat columns dateOrder decimal requests peer user from until sizeRule originTime keepQueries sample onProgress onNotice signal
  SaveTraceOptions: as onProgress onNotice signal
  Trace: counts input object client source timeMs sizeBytes originTimeMs
  TraceCounts: lines requests objects clients malformed skipped
  GenerateOptions: requests seed objects caches sizes rate skew offset alpha beta clients cacheSize headers medianSize large uncacheable longLived lifetime conditional ranges aborts
  Advice: summary notes doubts proxy evidence trust hitRange sizing oneCache winner verdict ranking seeds noise chargeDetours byDelay firstIf traffic originBytesSaved worseOff twiceTheStorage twoExit warnings trace runs delay peerRttMs peerDelay delayMatrix
  AdviceOptions: proxy memory caches size assign warmup seed seeds evict storage maxObject delay peerRtt chargeDetours threads onProgress onNotice signal ttl inactive cacheValid cacheLock defaultTtl grace
  CurveOptions: size maxObject onProgress onNotice signal
  CurveResult: recommendedBytes trace maxObjectBytes exactFromBytes points warnings
  ModelName:
  ModelOptions: fit assign check requests seed onProgress onNotice signal
  ModelParameters:
  ModelResult: objects size model fit check
  WorkerOptions: redis threads lockTime idleTime onProgress onNotice signal
  WorkerResult: batches
  ReplayOptions: admit bound proxy memory chargeDetours outcomes threads redis caches size assign warmup seed seeds interval distance fail leave join policy evict storage maxObject ttl delay peerRtt onProgress onNotice signal inactive cacheValid cacheLock defaultTtl grace byObject
  ReplayResult: trace runs summary logged warnings
  CacheResult: capacityBytes evict level warmupRequests details latency responseMs requests bytes originTimeMs detours evictions storedBytes duplicateShare load messages messageBytes falseHits falseMisses latencyAlone costRatio mistreated http
  AdmissionRule: name value start
  EvictionRule: name start
  EvictionHandlers: added used removed victim
  RuleSite: caches capacityBytes sizeBytes trace clock random request
  RunResult: admit bound proxy memoryBytes latency policyName parameters chargeDetours sizeBytes ceiling caches parents levels timeline line details series cacheCount size assign assignSha256 warmup seed changes interval policy evict storage maxObjectBytes ttlMs delay peerRttMs peerDelay delayMatrix responseMs requests bytes originTimeMs detours evictions storedBytes duplicateShare load messages messageBytes falseHits falseMisses http inactiveMs cacheValidMs cacheLock defaultTtlMs graceMs objects byObject sampling
  SweepOptions: threads redis onProgress onNotice signal
  SweepResult: steps failures warnings
  Table4Options: caches size assign warmup seed delay step search starts refresh evict storage threads redis checkpoints onProgress onNotice signal
  Table4MeanRow: delay equilibrium zero unmonitored min max
  Table4Cell: latency dup cacheLatency
  Table4Result: trace setup search rows strategicSubstitutes visited runs warnings
  Table4Row: delay equilibrium equilibria cycles priceOfAnarchy strategicSubstitutes zero unmonitored min max
  SquidConfig: host role text
  Chart: file title svg
  LineChart: title source x y series
  Report: html charts experiments
  ReportOptions: experiment
  CompareOptions: by baseline experiment label
  Comparison: by setup settings baseline differences breakEvens outdated unpaired
  OpenOptions: readOnly
  Store: save query close checkpoints
  Rows: columns rows
  SaveOptions: label
  Value:
  CacheGroup: capacityBytes sizeBytes seed caches usedBytes evictions firstCopy nextCopy cacheOf objectOf find allCopies isDuplicate use store evict onLoss
  Network: caches stateOf isMeasuring onChange isNearer nearestCopy queryAll query fetch fetchInVain announce falseHit falseMiss
  Parameter: help syntax parse
  Policy: name help parameters refuses shape standsAlone asks readsDelay start
  Router:
  Site: declareReach group network trace clock random bytesOf priceOf plot warn onEnd

flags:
  demo: -o --output --force --threads --db --label --no-db
  inspect: --json --csv --requests --peer --keep-queries --from --until --sample --user --size-rule --origin-time --format --logformat --columns --date-order --decimal --max-malformed --strict --recursive
  advise: --explain --proxy --memory --caches --size --assign --warmup --evict --storage --seed --max-object --hosts --seeds --threads --delay --peer-rtt --charge-detours --no-charge-detours --json --csv --db --label --no-db --requests --peer --keep-queries --from --until --sample --user --size-rule --origin-time --format --logformat --columns --date-order --decimal --max-malformed --strict --recursive --ttl --inactive --cache-valid --cache-lock --default-ttl --grace
  replay: --admit --bound --proxy --memory --policy --plugin --caches --size --assign --warmup --evict --storage --seed --max-object --ttl --seeds --threads --redis --delay --peer-rtt --charge-detours --fail --leave --join --distance --interval --json --csv --db --label --no-db --per-cache --outcomes --force --requests --peer --keep-queries --from --until --sample --user --size-rule --origin-time --format --logformat --columns --date-order --decimal --max-malformed --strict --recursive --inactive --cache-valid --cache-lock --default-ttl --grace --by-object
  curve: --size --max-object --json --csv --db --label --no-db --requests --peer --keep-queries --from --until --sample --user --size-rule --origin-time --format --logformat --columns --date-order --decimal --max-malformed --strict --recursive
  table4: --caches --size --assign --warmup --evict --storage --seed --delay --step --search --starts --seeds --threads --redis --json --csv --db --label --no-db --requests --peer --keep-queries --from --until --sample --user --size-rule --origin-time --format --logformat --columns --date-order --decimal --max-malformed --strict --recursive --refresh
  sweep: --plugin --db --threads --redis --check --json --csv
  model:
  model duplication: --objects --size --alpha --delay --rate --region --curves --service --beta --overlap --fit --assign --check --requests --seed --db --no-db --json --csv
  model sharing: --objects --caches --zipf --size --lengths --attribution --ranks --store --admit --rate --window --bandwidth --burst --fit --assign --check --requests --seed --db --no-db --json --csv
  model random: --objects --zipf --geometric --size --evict --fanout --ranks --fit --check --requests --seed --db --no-db --json --csv
  model selfish: --objects --caches --zipf --size --rate --offset --delay --lookup --ranks --fit --assign --check --requests --seed --db --no-db --json --csv
  model browser: --objects --size --proxy --clients --alpha --delay --region --fit --check --requests --seed --db --no-db --json --csv
  model lru: --objects --zipf --size --lengths --ranks --fit --check --requests --seed --db --no-db --json --csv
  ingest: -o --output --as --force --json --requests --peer --keep-queries --from --until --sample --user --size-rule --origin-time --format --logformat --columns --date-order --decimal --max-malformed --strict --recursive
  generate: --requests --seed -o --output --force --caches --objects --sizes --rate --skew --offset --alpha --beta --clients --cache-size --headers --median-size --large --uncacheable --long-lived --lifetime --conditional --ranges --aborts
  runs: --db --json --csv
  compare: --by --baseline --experiment --label --db --json --csv
  sql: --db --json --csv
  export: -o --output --force --db --json --csv
  report: -o --output --experiment --svg --force --db
  worker: --redis --threads --lock-time --idle-time

policyParameters:
  isolated:
  icp: refresh proxy-only
  summary: threshold bits hashes exact refresh proxy-only
  digest: period bits hashes proxy-only
  carp: hash weights names points
  home: hash weights names points local
  two-exit: dup by refresh
  pooled:
  tree: fanout size evict delay copy shield
  selfish: q ps l2 adapt tune period gain beta history average
  shared: charge overbook rate burst excess mock
  browser: size dup refill sees
  --evict: lru fifo random lfu gdsf lfuda sieve s3fifo arc wtinylfu belady

jsonKeys:
  inspect: trace span replayed requestsPerClient busiestTenth objectBytes originTimeMs distinctBytes requestedBytes oneTimers zipf ceiling logged skippedBytes files warnings http
  inspect.trace: lines requests objects clients malformed skipped
  inspect.trace.skipped: error-url tunnel method no-reply auth-challenge status cut-query
  inspect.span: from to seconds
  inspect.replayed: requests bytes
  inspect.requestsPerClient: min median mean p99 max
  inspect.objectBytes: min median mean p99 max
  inspect.originTimeMs: min median mean p99 max
  inspect.zipf: exponent rSquared
  inspect.ceiling: hitRatio byteHitRatio latency
  inspect.logged: local sibling miss
  inspect.skippedBytes: error-url tunnel method no-reply auth-challenge status cut-query
  inspect.files: path format wrappers bytes sha256 logged peerLines
  inspect.files.logged: local sibling miss
  inspect.http: proxy evidence hasTimes filesWithoutHits headers headerBytes requests uncacheable cacheability lifetimes logformat
  inspect.http.headers: logged wanted
  inspect.http.headerBytes: usual noise
  inspect.http.requests: all changed notModified ranges aborted reloads forcedRevalidations
  inspect.http.uncacheable: objects requests
  inspect.http.cacheability: fromHeaders fromLog drawn assumed
  inspect.http.lifetimes: objects requests longestShownS
  inspect.http.lifetimes.objects: fromHeaders bounded drawn assumed
  inspect.http.lifetimes.requests: alwaysRevalidated underMinute underHour underDay longerOrNever
  ingest: trace output format
  replay: trace runs summary logged warnings
  replay.runs: policy evict storage maxObjectBytes ttlMs delay peerRttMs peerDelay latency responseMs requests bytes originTimeMs detours evictions storedBytes duplicateShare messages messageBytes falseHits falseMisses load policyName parameters chargeDetours cacheCount size assign warmup seed changes interval sizeBytes ceiling caches timeline line parents levels
  replay.runs.responseMs: mean p50 p95 p99
  replay.runs.requests: local peer origin
  replay.runs.bytes: local peer origin
  replay.runs.originTimeMs: local peer origin
  replay.runs.messages: query fetch update
  replay.runs.messageBytes: query fetch update
  replay.runs.load: requests queries bytes
  replay.runs.parameters: refresh proxy-only fanout size evict delay copy
  replay.runs.ceiling: hitRatio byteHitRatio latency
  replay.runs.caches: latency responseMs requests bytes originTimeMs detours evictions storedBytes duplicateShare messages messageBytes falseHits falseMisses load capacityBytes evict level warmupRequests latencyAlone costRatio mistreated
  replay.runs.caches.responseMs: mean p50 p95 p99
  replay.runs.caches.requests: local peer origin
  replay.runs.caches.bytes: local peer origin
  replay.runs.caches.originTimeMs: local peer origin
  replay.runs.caches.messages: query fetch update
  replay.runs.caches.messageBytes: query fetch update
  replay.runs.caches.load: requests queries bytes
  replay.runs.timeline: seconds requests bytes
  replay.runs.timeline.requests: local peer origin
  replay.runs.timeline.bytes: local peer origin
  replay.runs.line: base perDelay perMs
  replay.runs.levels: level caches hits hitBytes
  replay.summary: cacheCount size assign warmup evict storage maxObjectBytes ttlMs policy delay peerDelay seeds latency local peer origin originBytes
  replay.summary.latency: mean low high
  replay.summary.local: mean low high
  replay.summary.peer: mean low high
  replay.summary.origin: mean low high
  replay.summary.originBytes: mean low high
  replay.logged: requests caches
  replay.logged.requests: local peer origin
  replay.logged.caches: requests
  replay.logged.caches.requests: local peer origin
  replay --proxy.runs.bound: hitRatio byteHitRatio latency
  replay --proxy.runs: admit bound proxy memoryBytes http
  replay --proxy.runs.http: revalidated uncacheable originRequests originBytes
  replay --proxy.runs.caches: http
  replay --proxy.runs.caches.http: revalidated uncacheable originRequests originBytes
  replay --proxy.logged: http
  replay --proxy.logged.http: revalidated originBytes
  replay --proxy.logged.caches: http
  replay --proxy.logged.caches.http: revalidated originBytes
  replay --sample.runs: sampling
  replay --sample.runs.sampling: hitRatio byteHitRatio latency whole
  replay --sample.runs.sampling.hitRatio: value low high
  replay --sample.runs.sampling.byteHitRatio: value low high
  replay --sample.runs.sampling.latency: value low high
  replay --sample.runs.sampling.whole: requests bytes originTimeMs latency line
  replay --sample.runs.sampling.whole.requests: local peer origin
  replay --sample.runs.sampling.whole.bytes: local peer origin
  replay --sample.runs.sampling.whole.originTimeMs: local peer origin
  replay --sample.runs.sampling.whole.line: base perDelay perMs
  advise: winner verdict ranking seeds noise chargeDetours delay peerRttMs peerDelay byDelay firstIf traffic originBytesSaved worseOff twiceTheStorage twoExit warnings trace config configs runs summary notes doubts proxy evidence trust hitRange sizing oneCache
  advise.doubts: reason why remedy
  advise.trust: sizeBytes loggedHits replayedHits
  advise.hitRange: low high
  advise.ranking: policy latency meanMs requests originBytes behind title atOrigins busiestLoad afterFailure withheld
  advise.ranking.requests: local peer origin
  advise.ranking.atOrigins: requests bytes waiting
  advise.ranking.behind: mean low high withinNoise
  advise.sizing: recommendedBytes from among heldBack points
  advise.sizing.points: size sizeBytes latency meanMs hitRatio byteHitRatio
  advise.oneCache: sizeBytes latency meanMs hitRatio byteHitRatio gain
  advise.oneCache.gain: mean low high withinNoise
  advise.byDelay: policy from to
  advise.firstIf: detoursFree queriesCharged
  advise.traffic: replayed tunnels
  advise.traffic.replayed: requests bytes
  advise.traffic.tunnels: requests bytes
  advise.originBytesSaved: overNoCache overAlone
  advise.twiceTheStorage: size latency gain latencyAlone
  advise.twiceTheStorage.gain: mean low high withinNoise
  advise.twoExit: policy latency gain
  advise.twoExit.gain: mean low high withinNoise
  advise.configs: host role text
  curve: recommendedBytes trace maxObjectBytes exactFromBytes points warnings
  curve.points: sizeBytes hitRatio byteHitRatio
  table4: trace setup search rows strategicSubstitutes runs warnings
  table4.setup: cacheCount size assign warmup seed changes interval capacityBytes measuredRequests
  table4.search: method replays space step starts
  table4.rows: delay zero unmonitored equilibrium min max equilibria cycles priceOfAnarchy strategicSubstitutes
  table4.rows.zero: latency dup cacheLatency
  table4.rows.unmonitored: latency dup cacheLatency
  table4.rows.equilibrium: latency dup cacheLatency regret
  table4.rows.min: latency dup cacheLatency
  table4.rows.max: latency dup cacheLatency
  table4.rows.equilibria: latency dup cacheLatency
  table4 --seeds: trace search rows tables warnings
  table4 --seeds.search: method replays space step starts
  table4 --seeds.rows: delay zero unmonitored equilibrium min max
  table4 --seeds.rows.zero: latency low high
  table4 --seeds.rows.unmonitored: latency low high
  table4 --seeds.rows.equilibrium: latency low high
  table4 --seeds.rows.min: latency low high
  table4 --seeds.rows.max: latency low high
  sweep: steps failures warnings
  sweep.steps: label command trace done skipped failed
  model duplication: model objects size alpha delay rate optimal optimalLatency equilibrium equilibriumLatency equilibria social latency priceOfAnarchy thresholdDelay zeroOptimalUpTo region exact approximate
  model duplication.latency: zero unmonitored equilibrium social
  model sharing: model objects zipf size unit attribution rate ranks hit hitRatio byteHitRatio hitRatioAlone evictionTime sizeBound storeInUse
  model random: model objects zipf geometric size evict fanout ranks miss missByRank asymptote asymptoteByRank closedForm lruAsymptote levels
  model random.levels: miss localMiss missByRank asymptote asymptoteByRank
  model selfish: model objects zipf size rate offset delay lookup latency caches imbalance replication
  model selfish.caches: local peer origin latency latencyAlone costRatio mistreated
  model selfish.imbalance: quiet active threshold approximateThreshold displaced loss approximateLoss
  model selfish.replication: greedy optimal costRatio greedyLatency optimalLatency
  model browser: model objects size proxy clients alpha delay alone globalLru optimal region lPolicy
  model browser.alone: exact approximate
  model browser.globalLru: proxy origin latency
  model browser.globalLru.proxy: exact approximate
  model browser.globalLru.origin: exact approximate
  model browser.globalLru.latency: exact approximate
  model browser.lPolicy: full none partial
  model browser.lPolicy.full: exact approximate
  model browser.lPolicy.none: exact approximate
  model browser.lPolicy.partial: exact approximate
  model lru: model objects zipf size unit ranks miss byteMiss missByRank evictionTime fit check
  model lru.fit: law requests clients streams objectsSeen objects zipf distance quality
  model lru.check: synthetic requests figures warnings
  model lru.check.figures: figure model replay error
  runs: admit run_id experiment_id command label created_at trace trace_sha256 policy evict storage caches size assign warmup seed max_object_bytes ttl_ms changes charge_detours version proxy memory_bytes inactive_ms cache_valid_ms cache_lock default_ttl_ms grace_ms
  compare: comparisons
  compare.comparisons: setup settings baseline differences breakEvens outdated unpaired
  compare.comparisons.settings: trace caches size assign warmup evict storage maxObjectBytes ttlMs changes chargeDetours proxy memoryBytes
  compare.comparisons.differences: policy delay peerDelay seeds latency baselineLatency difference low high verdict
  compare.comparisons.breakEvens: policy delay peerRttMs atFirst
