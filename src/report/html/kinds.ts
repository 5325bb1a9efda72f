// How a saved page and a saved chart are known, in this release and in earlier ones.
import type { OutputKind } from '../../support/outputs.js';

export const PAGE_KIND: OutputKind = {
  name: 'a coopcache report',
  matches: (start) => /^<!doctype html>\n(?:<.*\n)*?<title>coopcache: /.test(start.toString()),
};

export const CHART_KIND: OutputKind = {
  name: 'a coopcache chart',
  matches: (start) =>
    /^<svg [^>]* role="img" [^>]* fill="currentColor"[^>]*><title>[^<]*<\/title><desc>/.test(
      start.toString(),
    ),
};
