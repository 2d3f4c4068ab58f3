import { kubeApiserver } from './go-programs.js';
import type { Part } from './part.js';

const NOTICE_AFTER_MS = 500;
const PROGRESS_EVERY_MS = 15_000;

/** Installs parts side by side, and shows progress unless all were cached. */
export async function installAll(parts: Part[]) {
  const started = performance.now();
  const pending = new Set(parts);
  const show = () => {
    const states = [...pending].map((part) => [part.name, part.progress?.()].filter(Boolean).join(': '));
    console.log(`  ${Math.round((performance.now() - started) / 1000)} s: waiting for ${states.join(', ')}`);
  };
  const notice = setTimeout(() => {
    console.log('Fetching and building the servers. They are cached, so this happens once.');
    if (pending.has(kubeApiserver))
      console.log('Compiling the Kubernetes API server takes about six minutes on two cores.');
    show();
  }, NOTICE_AFTER_MS);
  const progress = setInterval(show, PROGRESS_EVERY_MS);
  try {
    await Promise.all(parts.map((part) => part.install().then(() => pending.delete(part))));
  } finally {
    clearTimeout(notice);
    clearInterval(progress);
  }
}

/** For a command that can do nothing without all of its parts. */
export async function installOrExit(parts: Part[]) {
  const missing = parts.filter((part) => part.missing());
  for (const part of missing) console.error(`${part.name}: ${part.missing()}`);
  if (missing.length > 0) process.exit(2);
  await installAll(parts);
}
