import { isObject, parseJson } from '../../support/json.js';

/** An answer over HTTP. */
export interface Reply {
  readonly status: number;
  readonly text: string;
}

/** The JSON of a reply, out of the `{code, data}` envelope where the route has one. */
export function payloadOf({ text }: Reply): unknown {
  const body = parseJson(text);
  return isObject(body) && 'code' in body && 'data' in body ? body['data'] : body;
}
