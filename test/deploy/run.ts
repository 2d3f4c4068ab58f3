// `npm run test:deploy`: what we ship, under the tools that users deploy it with. They take too long for `npm test`.
import { runSuite } from '../support/suite.js';
import { controlPlaneParts } from '../testbed/control-plane.js';
import { helm } from '../testbed/go-programs.js';
import { imageNode } from '../testbed/image-node.js';
import { redis } from '../testbed/redis.js';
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

await runSuite([...controlPlaneParts, redis, ...deploymentTools], 'test/deploy/vitest.config.ts');
