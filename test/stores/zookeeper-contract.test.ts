import { describe } from 'vitest';
import { lacks } from '../testbed/part.js';
import { startZooKeeper, zookeeper } from '../testbed/zookeeper.js';
import { describeStoreContract, describeStoreFaults } from './contract.js';

describe.skipIf(lacks(zookeeper))('ZooKeeper', () => {
  describeStoreContract('one server', startZooKeeper);
  describeStoreFaults('one server', startZooKeeper);
});
