// The kinds of parameter that a user's policy can declare.
export { choice, eachCache, flag, period, positive, share, whole } from '../policy/parameters.js';
