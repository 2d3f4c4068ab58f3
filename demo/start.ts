// `npm start`: applies examples/ to a local control plane, and shows what the operator put in the stores.
import { readdirSync } from 'node:fs';
import { dirname } from 'node:path';
import { fileURLToPath } from 'node:url';
import { print } from '../src/cli/shell/output.js';
import { kubectl } from '../test/testbed/go-programs.js';
import { demoCommand, heading, quoted, runDemo, show } from './frame.js';
import { type Center, localRedis, localZooKeeper, type Stage, setStage } from './stage.js';

const { address, once } = demoCommand('npm start --', 'ZooKeeper, Redis or Nacos')
  .description('Runs the operator on a local control plane, with local stores, and applies examples/.')
  .option('--once', 'exit after showing the records, as it does without a terminal')
  .parse()
  .opts<{ address?: string; once?: boolean }>();

const root = fileURLToPath(new URL('..', import.meta.url));
process.chdir(root);

await runDemo(async () => {
  const stage = await setStage({ address, stores: [localZooKeeper, localRedis] });
  if (address) sayWhatStays(stage.centers[0]);

  heading('$ kubectl apply -f examples/');
  show(await stage.kubectl.run(['apply', '-f', 'examples/']));
  const resources = await stage.ready(['-f', 'examples/']);
  heading('$ kubectl get -f examples/');
  show(await stage.kubectl.run(['get', '-f', 'examples/']));
  for (const center of stage.centers) await showRecords(center, resources);

  if (once || !process.stdout.isTTY) return heading('Done. Run `npm start` in a terminal to keep it up and explore.');
  await invite(stage);
  await stage.operator.exited;
  throw new Error(`the operator has stopped:\n${stage.operator.output().slice(-2000)}`);
});

function sayWhatStays({ address }: Center) {
  // File by file: given the folder, the command would also read those below it, which kubectl did not apply.
  const files = readdirSync('examples').flatMap((name) => (name.endsWith('.yaml') ? [`-f examples/${name}`] : []));
  heading('The records of examples/ go to your center, and stay there after this demo');
  show(`They are for org.example.Greeter and the applications greeter, greeter-canary and storefront. To remove them:
  node dist/cli.js delete ${files.join(' ')} --address ${quoted(address)}
If the center needs a login, set DUBBO_METADATA_USERNAME and DUBBO_METADATA_PASSWORD first.`);
}

async function showRecords(center: Center, resources: Awaited<ReturnType<Stage['ready']>>) {
  heading(`Read back from ${center.address}`);
  for (const { status } of resources) {
    const { key } = status.centers.find(({ name }) => name === center.name);
    const value = await center.read(key);
    if (value === undefined) throw new Error(`${key} is not in ${center.address}`);
    print(`  ${key}\n    ${value}`);
  }
}

async function invite({ kubeconfig, centers }: Stage) {
  heading('In another terminal');
  show(`cd ${quoted(root)}
export KUBECONFIG=${quoted(kubeconfig)}
export PATH=${quoted(dirname(await kubectl.install()))}:"$PATH"`);
  heading('Things to try');
  show(`kubectl get dubbo -o wide
kubectl explain appmetadata.spec
kubectl patch servicenamemapping greeter --type merge -p '{"spec":{"applicationNames":["greeter"]}}'
node dist/cli.js get --address ${quoted(centers[0].address)}
kubectl delete -f examples/`);
  heading('Ctrl-C stops everything.');
}
