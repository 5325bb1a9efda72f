import { VARNISHNCSA_FORMAT } from '../../log/templates/apache.js';
import type { Proxy } from '../proxy.js';
import { reverseDeployment } from '../reverse.js';
import { DEFAULTS } from '../settings.js';
import { varnishWriter } from './config.js';
import { varnishReading } from './reading.js';

export const varnish: Proxy = {
  title: 'Varnish',
  storage: 'varnish',
  // The waiting list and grace are those of `HSH_Lookup`, with `default_keep` at 0.
  rules: ({ graceMs = DEFAULTS.graceMs }) => ({
    queryMarginS: 0,
    waitMs: Infinity,
    graceS: graceMs / 1000,
    wholeSeconds: false,
    inheritsAge: true,
    relaysValidators: false,
  }),
  reading: varnishReading,
  logformat: `varnishncsa -F '${VARNISHNCSA_FORMAT}'`,
  error: { withHeaders: 0.01, without: 0.03 },
  deployment: reverseDeployment('VCL', 'varnish', varnishWriter),
};
