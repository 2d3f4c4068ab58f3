import { describeRelease } from './release.js';

// Its Redis store is a separate extension.
describeRelease('3.3.7', { hasRedis: false });
