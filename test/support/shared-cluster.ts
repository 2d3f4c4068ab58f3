import type { TestProject } from 'vitest/node';
import { type ClusterAccess, controlPlaneParts, startControlPlane } from '../testbed/control-plane.js';
import { lacks } from '../testbed/part.js';

declare module 'vitest' {
  interface ProvidedContext {
    cluster: ClusterAccess;
  }
}

/** One control plane for all files of the `cluster` project, which each work in namespaces of their own. */
export default async function startSharedCluster(project: TestProject) {
  if (lacks(...controlPlaneParts)) return;
  const controlPlane = await startControlPlane();
  project.provide('cluster', controlPlane.access);
  return async () => void (await controlPlane.stop());
}
