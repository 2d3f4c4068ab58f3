import type { Layout } from './contract.js';
import { keyOf as nacosKeyOf, olderKeysOf, MAX_VALUE_BYTES as MAX_NACOS_BYTES } from './nacos/layout.js';
import { MAX_VALUE_BYTES as MAX_REDIS_BYTES, RedisLayout } from './redis/layout.js';
import { MAX_VALUE_BYTES as MAX_ZOOKEEPER_BYTES, olderPathsOf, pathOf, rootPath } from './zookeeper/layout.js';

const ROOT = 'dubbo';
const [zooKeeperRoot, redis] = [rootPath(ROOT), new RedisLayout(ROOT, false)];

/** Those of the built-in stores with Dubbo's defaults, by scheme. Unlike the stores, they load no client library. */
export const USUAL_LAYOUTS: ReadonlyMap<string, Layout> = new Map<string, Layout>([
  [
    'zookeeper',
    {
      keyOf: (record) => pathOf(zooKeeperRoot, record),
      olderKeysOf: (record) => olderPathsOf(zooKeeperRoot, record),
      maxValueBytes: MAX_ZOOKEEPER_BYTES,
    },
  ],
  ['redis', { keyOf: (record) => redis.keyOf(record), maxValueBytes: MAX_REDIS_BYTES }],
  [
    'nacos',
    {
      keyOf: (record) => nacosKeyOf(record, ROOT),
      olderKeysOf: (record) => olderKeysOf(record, ROOT),
      maxValueBytes: MAX_NACOS_BYTES.grpc,
    },
  ],
]);
