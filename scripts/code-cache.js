// Runs a command of the fresh build, and saves what V8 has compiled for it.
import { rmSync, writeFileSync } from 'node:fs';
import { pathToFileURL } from 'node:url';

const SAMPLE = 'dist/sample.yaml';
writeFileSync(
  SAMPLE,
  `apiVersion: metadata.dubbo.io/v1alpha1
kind: ServiceDefinition
metadata: { name: greeter }
spec:
  interfaceName: org.example.Greeter
  version: "1.0.0"
  application: greeter
  parameters: { timeout: 3000 }
  methods:
    - { name: hello, parameterTypes: [long], returnType: org.example.Greeting }
  types:
    - { type: org.example.Greeting, properties: { text: java.lang.String } }
`,
);

// Naming a store has the stores' code loaded too. Nothing is connected to.
process.argv = [process.execPath, 'dist/cli.js', 'validate', '--store', 'redis', '-f', SAMPLE];
const { saveCodeCaches } = await import(pathToFileURL('dist/cli.js'));
process.on('exit', () => {
  saveCodeCaches();
  rmSync(SAMPLE);
});
