import type { Part } from './part.js';

/** Everything that `npm test` installs, side by side, before the first test. */
export const parts: Part[] = [];
