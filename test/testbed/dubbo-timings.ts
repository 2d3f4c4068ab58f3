// Times Dubbo's own metadata writers, for comparison. Each command prints one line of JSON.
import { resolve } from 'node:path';
import { Command, Option } from 'commander';
import { type Dubbo, dubboReleases, startDubbo } from './dubbo.js';

const program = new Command('tsx test/testbed/dubbo-timings.ts').addOption(
  new Option('--dubbo <version>', 'only 3.2 has a Redis store').choices(Object.keys(dubboReleases)).default('3.3.7'),
);

async function report(measure: (dubbo: Dubbo) => Promise<object>) {
  const dubbo = await startDubbo(program.opts().dubbo, { fullSpeed: true });
  try {
    console.log(JSON.stringify({ dubbo: dubbo.version, ...(await measure(dubbo)) }));
  } finally {
    await dubbo.stop();
  }
}

program
  .command('store <address> <file>')
  .description('store provider definitions, one JSON record a line, with sync-report=true and file-cache=false')
  .action((address, file) => report((dubbo) => dubbo.storeDefinitions(address, resolve(file))));

program
  .command('map <address> <interface> <writers>')
  .description('have that many applications, writer-0 and up, add themselves to one mapping at once')
  .action((address, interfaceName, writers) => {
    if (!/^[1-9]\d{0,2}$/.test(writers)) program.error('error: writers must be a number from 1 to 999');
    const names = Array.from({ length: Number(writers) }, (_, index) => `writer-${index}`);
    return report((dubbo) => dubbo.addNames(address, interfaceName, names));
  });

await program.parseAsync();
