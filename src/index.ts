export { registerStore } from './stores/schemes.js';
