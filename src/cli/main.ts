import { createProgram } from './program.js';
import { fail, tolerateClosedPipes } from './shell/exit.js';

tolerateClosedPipes();
process.on('uncaughtException', fail);
createProgram().parseAsync().catch(fail);
