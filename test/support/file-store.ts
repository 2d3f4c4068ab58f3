// A scheme can be registered once in a process, and a worker runs many test files. So they all import this.
import setUp from '../../examples/file-store/index.mjs';
import * as library from '../../src/index.js';

setUp(library);
