import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { scratchFolder } from '../testbed/process.js';

/** Has an API server record what ServiceAccounts ask of it. */
export function createAudit() {
  const folder = scratchFolder('audit');
  const [policy, log] = [join(folder, 'policy.json'), join(folder, 'log')];
  const rules = [{ level: 'Metadata', userGroups: ['system:serviceaccounts'], omitStages: ['RequestReceived'] }];
  writeFileSync(policy, JSON.stringify({ apiVersion: 'audit.k8s.io/v1', kind: 'Policy', rules }));

  return {
    apiserverFlags: [`--audit-policy-file=${policy}`, `--audit-log-path=${log}`],
    /** The permissions that an operator has used, and those that it lacked, as `verb resource`. */
    permissionsOf(serviceAccount: string) {
      const [used, lacked] = [new Set<string>(), new Set<string>()];
      for (const line of readFileSync(log, 'utf8').split('\n').slice(0, -1)) {
        const { user, userAgent, verb, objectRef, responseStatus } = JSON.parse(line);
        if (!user.username.endsWith(`:${serviceAccount}`) || userAgent !== 'dubbo-metadata-operator') continue;
        const resource = [objectRef.resource, objectRef.subresource].filter(Boolean).join('/');
        (responseStatus.code === 403 ? lacked : used).add(`${verb} ${resource}`);
        // A server-side apply that makes the object needs both verbs.
        if (responseStatus.code === 201) used.add(`create ${resource}`);
      }
      return { used, lacked };
    },
  };
}

/** What the roles that are bound among these objects allow, in the same form. */
export function permissionsIn(objects) {
  const bound = objects.flatMap(({ roleRef }) => (roleRef ? [`${roleRef.kind} ${roleRef.name}`] : []));
  const rules = objects.flatMap(({ kind, metadata, rules }) =>
    bound.includes(`${kind} ${metadata.name}`) ? rules : [],
  );
  return new Set(
    rules.flatMap(({ verbs, resources }) => verbs.flatMap((verb) => resources.map((name) => `${verb} ${name}`))),
  );
}
