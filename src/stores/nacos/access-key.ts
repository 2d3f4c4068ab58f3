import { createHmac } from 'node:crypto';

/** The credentials of Alibaba Cloud's hosted Nacos. Each request is signed with them, as Nacos's Java client does. */
export interface AccessKey {
  readonly id: string;
  readonly secret: string;
  /** Selects version 4 of the signature, whose key holds for one region and one day. */
  readonly region: string | undefined;
}

type Fields = Record<string, string>;
type Names<Name extends string> = Readonly<Partial<Record<Name, string | undefined>>>;

/** The headers of a request to the config service. */
export function signConfigRequest(key: AccessKey, about: Names<'tenant' | 'group'>, now: number): Fields {
  const signed = [about.tenant, about.group, String(now)].filter(Boolean).join('+');
  return {
    'Spas-AccessKey': key.id,
    Timestamp: String(now),
    'Spas-Signature': sign(key, signed, now),
    ...versionOf(key),
  };
}

/** The parameters of a request to the naming service. */
export function signNamingRequest(key: AccessKey, about: Names<'group' | 'service'>, now: number): Fields {
  const { group, service = '' } = about;
  const name = group && !service.includes('@@') ? `${group}@@${service}` : service;
  const data = name ? `${now}@@${name}` : String(now);
  return { ak: key.id, data, signature: sign(key, data, now), ...versionOf(key) };
}

function sign({ secret, region }: AccessKey, text: string, now: number): string {
  return createHmac('sha1', region ? regionalKey(secret, region, now) : secret)
    .update(text)
    .digest('base64');
}

function regionalKey(secret: string, region: string, now: number): string {
  const day = new Date(now).toISOString().slice(0, 10).replaceAll('-', '');
  let key = Buffer.from(`aliyun_v4${secret}`);
  for (const part of [day, region, 'mse-nacos', 'aliyun_v4_request'])
    key = createHmac('sha256', key).update(part).digest();
  return key.toString('base64');
}

function versionOf({ region }: AccessKey): Fields {
  return region ? { signatureVersion: 'v4' } : {};
}
