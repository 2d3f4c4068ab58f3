import type { IncomingHttpHeaders } from 'node:http';

export interface Call {
  fields: Record<string, string | undefined>;
  headers: IncomingHttpHeaders;
  /** Aborts when the client goes away. */
  signal: AbortSignal;
}

export interface Answer {
  status?: number;
  /** Text is sent as it is, anything else as JSON. */
  body: unknown;
}

/** By method and path, such as `GET /v1/cs/configs`. */
export type Routes = Record<string, (call: Call) => Answer | Promise<Answer>>;

export const GONE = { status: 410, body: { code: 40000, message: 'API deprecated.' } };

/** The envelope of the v3 routes. */
export const wrapped = (data: unknown) => ({ body: { code: 0, message: 'success', data } });

export function pageOf<Item>(items: Item[], { pageNo, pageSize }: Call['fields']) {
  const [pageNumber, size] = [Number(pageNo), Number(pageSize)];
  const pageItems = items.slice((pageNumber - 1) * size, pageNumber * size);
  return { totalCount: items.length, pageNumber, pagesAvailable: Math.ceil(items.length / size), pageItems };
}
