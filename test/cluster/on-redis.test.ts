import { describe } from 'vitest';
import { controlPlaneParts } from '../testbed/control-plane.js';
import { lacks } from '../testbed/part.js';
import { startRedis, redis } from '../testbed/redis.js';
import { operatorBehaviour } from './store-behaviour.js';

describe.skipIf(lacks(...controlPlaneParts, redis))('the operator on Redis', () => {
  operatorBehaviour('redis', startRedis);
});
