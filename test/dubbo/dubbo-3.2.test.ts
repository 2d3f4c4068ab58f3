import { describeRelease } from './release.js';

describeRelease('3.2.19', { hasRedis: true });
