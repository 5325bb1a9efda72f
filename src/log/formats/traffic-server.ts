// Apache Traffic Server's squid.log has Squid's native fields, and may add an eleventh.
import type { Format } from '../format.js';
import { nativeParser } from './squid-native.js';

/** Result tags and hierarchy codes that Squid does not write. */
const OWN_WORDS = / ERR_[A-Z_]+\/\d{3} | (?:EMPTY|PARENT_PROXY)\/| (?:NONE|DIRECT)\/\S+ \S+ \S+$/;

const parser = { ...nativeParser, logging: { ...nativeParser.logging, writer: null } };

export const trafficServer: Format = {
  name: 'traffic-server',
  aliases: ['ats', 'trafficserver'],
  open: (sample, { format }) =>
    format !== undefined || sample.some((line) => OWN_WORDS.test(line)) ? parser : undefined,
};
