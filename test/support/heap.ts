import { readdirSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { scratchFolder, waitFor } from '../testbed/process.js';
import type { OperatorProcess } from './operator-process.js';

/** Looks into the heap of an operator that was started with these `nodeOptions`. */
export function heapInspector() {
  const folder = scratchFolder('heap');
  return {
    nodeOptions: ['--heapsnapshot-signal=SIGUSR2', `--diagnostic-dir=${folder}`],
    /** How many objects of a class are left after a full collection. */
    async count({ child }: OperatorProcess, className: string) {
      child.kill('SIGUSR2');
      const file = () => join(folder, readdirSync(folder)[0]);
      const { snapshot, nodes, strings } = await waitFor('a whole heap snapshot', () =>
        JSON.parse(readFileSync(file(), 'utf8')),
      );
      rmSync(file());
      const { node_fields: fields, node_types: types } = snapshot.meta;
      const [type, name] = [fields.indexOf('type'), fields.indexOf('name')];
      let count = 0;
      for (let at = 0; at < nodes.length; at += fields.length)
        if (types[type][nodes[at + type]] === 'object' && strings[nodes[at + name]] === className) count++;
      return count;
    },
  };
}
