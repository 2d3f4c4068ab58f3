import { manifest } from './command.js';

const method = (name: string, returnType: string, ...parameterTypes: string[]) => ({
  name,
  parameterTypes,
  returnType,
});

/** The manifest of a small service, with edits. */
export function orders({ total = 'int', statuses = ['NEW', 'PAID', 'SHIPPED'], without = '', ...spec }: Edits = {}) {
  const methods = [
    method('get', 'a.Order', 'long'),
    method('search', 'a.Result', 'java.lang.String'),
    method('cancel', 'void', 'long'),
  ];
  return manifest('ServiceDefinition', `orders-${spec.application ?? 'shop'}-${spec.version ?? '1'}`, {
    interfaceName: 'a.Orders',
    version: '1',
    application: 'shop',
    methods: methods.filter(({ name }) => name !== without),
    types: [
      { type: 'a.Order', properties: { total, status: 'a.Status' } },
      { type: 'a.Status', enums: statuses },
      { type: 'a.Result', properties: { data: 'java.lang.Object' } },
    ],
    ...spec,
  });
}

interface Edits {
  total?: string;
  statuses?: string[];
  /** A method to leave out. */
  without?: string;
  [field: string]: unknown;
}

export function consumer(application: string, parameters: object = {}, spec: object = {}) {
  const identity = { interfaceName: 'a.Orders', version: '1', side: 'consumer', application };
  return manifest('ServiceDefinition', `by-${application.replace(/\W/g, '')}`, { ...identity, parameters, ...spec });
}

export const listOf = (...items: object[]) => JSON.stringify({ apiVersion: 'v1', kind: 'List', items });
