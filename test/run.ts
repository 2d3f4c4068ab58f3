// `npm test`
import { runSuite } from './support/suite.js';
import { parts } from './testbed/parts.js';

await runSuite(parts, 'vitest.config.ts');
if (!process.env.NACOS_ADDRESS) console.log('Skipped: the run against a real Nacos; set NACOS_ADDRESS to include it.');
