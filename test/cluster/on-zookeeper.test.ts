import { describe } from 'vitest';
import { controlPlaneParts } from '../testbed/control-plane.js';
import { lacks } from '../testbed/part.js';
import { startZooKeeper, zookeeper } from '../testbed/zookeeper.js';
import { operatorBehaviour } from './store-behaviour.js';

describe.skipIf(lacks(...controlPlaneParts, zookeeper))('the operator on ZooKeeper', () => {
  operatorBehaviour('zookeeper', startZooKeeper);
});
