import { readFileSync } from 'node:fs';

const manual = readFileSync(new URL('../../docs/stores/redis.md', import.meta.url), 'utf8');
const rulesAt = (pattern: RegExp) => pattern.exec(manual)![1].split(' ');

/** The ACL rules that the manual tells users to grant, so that the tests keep it true. */
export const GRANTS = rulesAt(/^ACL SETUSER dubbo-operator on >\S+ (.+)$/m);
export const CLUSTER_GRANTS = [...GRANTS, ...rulesAt(/^A cluster also needs `(.+)`/m)];
