import zookeeper from 'node-zookeeper-client';
import type { Address } from '../../dubbo/address.js';
import { StoreError } from '../errors.js';

/** Each letter's place is its bit in ZooKeeper's permission mask. */
const RIGHTS = ['r', 'w', 'c', 'd', 'a'];
const MAX_ACL_LENGTH = 4096;

/** The ACL of new nodes: the `acl` parameter, written as for zkCli. By default it is Dubbo's. */
export function aclOf({ username, password, parameters }: Address): zookeeper.ACL[] {
  const authenticated = Boolean(username ?? password);
  const text = parameters['acl'] || (authenticated ? 'auth::cdrwa' : 'world:anyone:cdrwa');
  return text.split(',').map((entry) => {
    const [, scheme, id = '', rights = ''] = /^(\w+):(.*):([cdrwa]+)$/.exec(entry.trim()) ?? [];
    if (scheme === undefined || text.length > MAX_ACL_LENGTH) {
      throw new StoreError('InvalidCenter', 'acl must be a short list like auth::cdrwa,world:anyone:r');
    }
    if (scheme === 'auth' && !authenticated) {
      throw new StoreError('InvalidCenter', 'an acl with the scheme "auth" needs a username and a password');
    }
    const mask = RIGHTS.reduce((sum, right, bit) => sum + (rights.includes(right) ? 2 ** bit : 0), 0);
    return new zookeeper.ACL(mask, new zookeeper.Id(scheme, id));
  });
}
