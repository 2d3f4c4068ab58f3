// Naming the one class that we use keeps the generated API, 12 MB of code, out of the bundle.
export { KubeConfig } from '@kubernetes/client-node';
