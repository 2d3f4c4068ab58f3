import {
  type NacosServer,
  realNacosAddress,
  startNacos,
  startNacosSimulator,
  withParameters,
} from '../testbed/nacos/index.js';
import { describeStoreContract, describeStoreFaults } from './contract.js';

function overHttp(start: () => Promise<NacosServer>) {
  return async () => {
    const server = await start();
    return { ...server, address: withParameters(server.address, 'transport=http') };
  };
}

if (realNacosAddress) describeStoreContract('Nacos at NACOS_ADDRESS over HTTP', overHttp(startNacos));
describeStoreContract(
  'simulated Nacos 2 over HTTP, with a login',
  overHttp(() => startNacosSimulator({ login: true })),
);
describeStoreContract(
  'simulated Nacos 3 over HTTP',
  overHttp(() => startNacosSimulator({ version: '3.0.3' })),
);
describeStoreFaults('simulated Nacos over HTTP', overHttp(startNacosSimulator));
