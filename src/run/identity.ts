// Short names for work, which are equal only if the results would be.
import { createHash } from 'node:crypto';
import { isDeepStrictEqual } from 'node:util';
import { VERSION } from '../support/version.js';
import { type Identifiable, traceIdentity } from '../trace/identity.js';
import { ownCode } from './plugins/own-code.js';
import {
  canonicalValue,
  entriesOf,
  type Field,
  RECORDED,
  type RunSettings,
  SETUP_SETTINGS,
} from './settings/record.js';

export interface RunIdentity extends RunSettings {
  policyName: string;
  parameters: Record<string, unknown>;
}

export function fingerprint(...parts: unknown[]): string {
  return createHash('sha256').update(JSON.stringify(parts)).digest('hex').slice(0, 24);
}

/** Equal for runs whose set-up is the same, however it was written, apart from the `ignored` settings. */
export function setupIdentity(
  trace: Identifiable,
  run: Partial<RunSettings>,
  ...ignored: Field[]
): string {
  const given = entriesOf(
    run,
    SETUP_SETTINGS.filter(({ field }) => !ignored.includes(field)),
  );
  const values = (ofGroup: boolean): unknown[] =>
    given
      .filter(([{ part }]) => (part === 'group') === ofGroup)
      .map(([setting]) =>
        setting.optional
          ? [setting.name, canonicalValue(setting, run)]
          : canonicalValue(setting, run),
      );
  // Only under a proxy does this option differ from the default.
  const largest = run.proxy !== undefined && 'largestGiven' in trace.input.rules ? ['largest'] : [];
  return fingerprint(JSON.parse(traceIdentity(trace)), values(true), ...values(false), ...largest);
}

/**
 * A policy's parameters, defaults included, which with its name tell it from every other. If JSON
 * cannot hold them, as can happen in a user's policy, the text that they came from is added.
 */
export function parametersJson({
  policy,
  parameters,
}: Pick<RunIdentity, 'policy' | 'parameters'>): string {
  const json = JSON.stringify(parameters);
  return isDeepStrictEqual(JSON.parse(json), parameters)
    ? json
    : JSON.stringify({ ...parameters, ':': policy });
}

export function runFingerprint(
  trace: Identifiable,
  run: RunIdentity,
  delayMatrix?: readonly number[],
): string {
  const own = RECORDED.filter(({ identity, field }) => identity === 'run' && field !== 'policy');
  const reuseKeys = ownCode(run).map(({ reuseKey }) => reuseKey);
  return fingerprint(
    VERSION,
    setupIdentity(trace, run),
    [run.policyName, parametersJson(run), reuseKeys.join() || null],
    own.map((setting) => canonicalValue(setting, run)),
    delayMatrix,
  );
}
