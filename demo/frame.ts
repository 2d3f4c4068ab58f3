import { Command } from 'commander';
import { messageOf } from '../src/support/errors.js';
import { scratchFolder } from '../test/testbed/process.js';

export function demoCommand(name: string, stores: string) {
  const credentials = '$DUBBO_METADATA_USERNAME and $DUBBO_METADATA_PASSWORD';
  // Commander quotes an option that it does not know, and a mistyped one may hold a password.
  const outputError = (text: string, write: (text: string) => void) => write(text.replace(/:\/\/[^']*/, '://…'));
  return new Command(name)
    .option('--address <url>', `use your own ${stores}; credentials may be in ${credentials}`)
    .configureOutput({ outputError });
}

/** Runs a demo and ends the process, which takes every server and temporary folder with it. */
export async function runDemo(demo: () => Promise<void>) {
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, () => process.exit(130));
  // A compiler that is interrupted leaves its own temporary files, so those go in a folder of ours too.
  process.env.TMPDIR = scratchFolder('demo');
  try {
    await demo();
  } catch (error) {
    console.error(`\nerror: ${messageOf(error)}`);
    process.exitCode = 1;
  }
  process.stdout.write('', () => process.exit());
}

export function heading(text: string) {
  console.log(`\n${process.stdout.isTTY && process.stdout.hasColors() ? `\x1b[1m${text}\x1b[0m` : text}`);
}

export function show(text: string) {
  console.log(text.trimEnd().replace(/^(?=.)/gm, '  '));
}

/** As one word of a shell command. */
export function quoted(text: string) {
  return /^[\w./:@=,-]+$/.test(text) ? text : `'${text.replaceAll("'", "'\\''")}'`;
}
