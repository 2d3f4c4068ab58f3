import { javaProgram } from './java-program.js';

export type DubboVersion = '3.3.7' | '3.2.19';

const CLIENTS = [
  'org.apache.curator:curator-x-discovery:5.9.0',
  'com.alibaba.nacos:nacos-client:3.2.1',
  'redis.clients:jedis:5.2.0',
  'org.slf4j:slf4j-simple:1.7.36',
];

/** The programs of test/dubbo/java, compiled against one release. */
function release(version: DubboVersion, ...extras: string[]) {
  const coordinates = ['org.slf4j:slf4j-api:1.7.36', `org.apache.dubbo:dubbo:${version}`, ...CLIENTS, ...extras];
  return javaProgram(`Dubbo ${version}`, new URL('../dubbo/java', import.meta.url), coordinates);
}

export const dubboReleases = {
  '3.3.7': release('3.3.7'),
  // Its `tri` protocol needs protobuf without depending on it.
  '3.2.19': release('3.2.19', 'com.google.protobuf:protobuf-java:3.25.4'),
};
