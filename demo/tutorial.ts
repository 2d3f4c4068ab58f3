// `npm run demo:tutorial`: the cluster and the application for a reader of docs/tutorial.md who has neither.
import { createInterface } from 'node:readline';
import { commandFolder } from '../test/support/command.js';
import { startShop } from '../test/support/tutorial-shop.js';
import { dubboReleases, GREETER, startDubbo } from '../test/testbed/dubbo.js';
import { kubectl } from '../test/testbed/go-programs.js';
import { scratchFolder } from '../test/testbed/process.js';
import { heading, quoted, runDemo, show } from './frame.js';
import { localZooKeeper, setStage } from './stage.js';

await runDemo(async () => {
  const { kubeconfig, centers } = await setStage({ stores: [localZooKeeper], needs: [dubboReleases['3.3.7']] });
  const [{ address }] = centers;
  const dubbo = await startDubbo();
  let release = 1;
  let shop = await startShop(dubbo, address, release);

  heading('Paste this into another terminal, and go on at step 2 of docs/tutorial.md');
  show(`cd ${quoted(scratchFolder('tutorial'))}
export KUBECONFIG=${quoted(kubeconfig)}
export PATH=${quoted(commandFolder({ kubectl: [await kubectl.install()] }))}:"$PATH"
export DUBBO_METADATA_ADDRESS=${quoted(address)}
export APP=shop INTERFACE=${GREETER.interfaceName}`);

  heading('At step 6, press Enter here to roll out the next release. Ctrl-C stops and removes everything.');
  const enters = createInterface(process.stdin)[Symbol.asyncIterator]();
  while (!(await enters.next()).done) {
    const old = shop;
    shop = await startShop(dubbo, address, ++release);
    await old.stop();
    show(`Release ${release} runs with revision ${shop.revision}, and the old instance has stopped.`);
  }
});
