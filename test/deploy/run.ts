// `npm run test:deploy`: what we ship, under the tools that users deploy it with. They take too long for `npm test`.
import { runSuite } from '../support/suite.js';
import { controlPlaneParts } from '../testbed/control-plane.js';
import { dubboReleases } from '../testbed/dubbo.js';
import { helm } from '../testbed/go-programs.js';
import { imageNode } from '../testbed/image-node.js';
import { redis } from '../testbed/redis.js';
import { zookeeper } from '../testbed/zookeeper.js';
import { buildah, debianRoot, helm3, kustomizeController, namespaceController, promtool } from './tools.js';

const deploymentTools = [
  helm,
  helm3,
  kustomizeController,
  namespaceController,
  promtool,
  buildah,
  debianRoot,
  imageNode,
];

await runSuite(
  [...controlPlaneParts, redis, zookeeper, dubboReleases['3.3.7'], ...deploymentTools],
  'test/deploy/vitest.config.ts',
);
