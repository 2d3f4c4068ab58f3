import { behindNacosProxy, realNacosAddress, startNacos, startNacosSimulator } from '../testbed/nacos/index.js';
import { describeStoreContract, describeStoreFaults } from './contract.js';

if (realNacosAddress) describeStoreContract('Nacos at NACOS_ADDRESS over gRPC', startNacos);
describeStoreContract('simulated Nacos 2 over gRPC', () => startNacosSimulator());
describeStoreContract('simulated Nacos 3 over gRPC, with a login', () =>
  startNacosSimulator({ version: '3.0.3', login: true }),
);
describeStoreFaults('simulated Nacos over gRPC', () => startNacosSimulator(), behindNacosProxy);
