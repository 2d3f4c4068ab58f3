#!/usr/bin/env node
import { createProgram } from './program.js';
import { fail, tolerateClosedPipes } from './shell/exit.js';

tolerateClosedPipes();
process.on('uncaughtException', fail);
await createProgram().parseAsync().catch(fail);
