// The ways to cooperate that a program can deploy, and the configuration for each.
import type { StorageSettings } from '../cache/storage.js';
import type { Trace } from '../trace/trace.js';
import type { ProxySettings } from './settings.js';

export interface Deployable {
  /** The policy that stands for it in a replay. It uses just the caches' total size. */
  policy: string;
  /** Its name in a sentence. */
  title: string;
  /** Why it is ranked last and never advised, as a sentence. */
  withheld?: string;
}

/** The caches to deploy, with the settings that they were replayed under. */
export interface Cluster extends ProxySettings, StorageSettings {
  hosts: readonly string[];
  /** By cache. */
  sizeBytes: readonly number[];
  evict: string;
  memoryBytes?: number;
}

/** The lines for one process. A front end stores nothing: it is a host's second Squid, or a balancer. */
export interface ProxyConfig {
  host: string;
  role: 'cache' | 'front-end';
  text: string;
}

export interface Deployment {
  /** What its configuration is called. */
  file: string;
  /** How requests reach caches that stand alone, as a value of `--assign`. */
  assign: string;
  /** The values of `--evict` that it can be configured for. */
  evictionRules: readonly string[];
  /**
   * The set-ups that can be ranked on a trace, and why any other cannot. `isolated` is first, and
   * the simpler come before the others, since a tie goes to the earlier.
   */
  setups(trace: Trace, storage: string): { setups: Deployable[]; warnings: string[] };
  /** Host by host. The first has the lines that name its peers. A balancer comes last. */
  configure(policy: string, cluster: Cluster): ProxyConfig[];
}
