import { configurationOracle } from '../oracles/configuration.js';
import { dubbo27 } from '../oracles/dubbo-2.7.js';
import { breakingCases } from '../breaking/oracle.js';
import { sourceParts } from '../sources/parts.js';
import { openssl } from './certificates.js';
import { controlPlaneParts } from './control-plane.js';
import { dubboReleases } from './dubbo-releases.js';
import { argoHealth, helm } from './go-programs.js';
import { imageNode } from './image-node.js';
import { kubeconform } from './kubeconform.js';
import type { Part } from './part.js';
import { redis } from './redis.js';
import { rnacos } from './rnacos.js';
import { fish, zsh } from './shells.js';
import { valkey } from './valkey.js';
import { zookeeper } from './zookeeper.js';

/** Everything that `npm test` installs, side by side, before the first test. */
export const parts: Part[] = [
  ...controlPlaneParts,
  helm,
  argoHealth,
  kubeconform,
  imageNode,
  zookeeper,
  redis,
  valkey,
  rnacos,
  openssl,
  zsh,
  fish,
  ...Object.values(dubboReleases),
  ...sourceParts,
  breakingCases,
  configurationOracle,
  dubbo27,
];
