// Lets a plugin import coopcache from a folder in which it is not installed.
import type { ResolveHook } from 'node:module';

const LIBRARY = new URL('../../index.js', import.meta.url).href;

export const resolve: ResolveHook = (specifier, context, next) =>
  next(specifier === 'coopcache' ? LIBRARY : specifier, context);
