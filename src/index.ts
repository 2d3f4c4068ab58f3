export {
  type Address,
  type AddressOptions,
  displayAddress,
  type Endpoint,
  parseAddress,
  rootOf,
} from './dubbo/address.js';
export {
  type App,
  computeRevision,
  type MetadataInfo,
  matchKey,
  metadataInfo,
  type Service,
  type ServiceInfo,
} from './dubbo/app-metadata.js';
export {
  type Definition,
  definitionId,
  formatDefinition,
  type MethodDefinition,
  type TypeDefinition,
} from './dubbo/definition.js';
export { isRecord, normalizeRecord, sameRecord } from './dubbo/equality.js';
export {
  type AppId,
  colonKey,
  type DefinitionId,
  describeRecord,
  type MappingId,
  parseColonKey,
  type RecordId,
  type Side,
} from './dubbo/identity.js';
export { formatMapping, parseMapping } from './dubbo/mapping.js';
export type { Parameters, TypedParameters } from './dubbo/parameters.js';
export type { MappingListener } from './report/mapping-watch.js';
export { type ConsumerDefinition, MetadataReport, type ProviderDefinition } from './report/metadata-report.js';
export type { MetadataReportOptions } from './report/options.js';
export { ReportError } from './report/writes.js';
export type { Listed, Store, StoreContext, Stored, StoreFactory } from './stores/contract.js';
export { StoreError, type StoreErrorReason } from './stores/errors.js';
export { createStore, registerStore } from './stores/schemes.js';
export { InputError } from './support/errors.js';
export type { Logger } from './support/log.js';
