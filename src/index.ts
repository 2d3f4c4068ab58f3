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
  type TypeReference,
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
export type { ConfiguredCenter } from './dubbo/config/center.js';
export type { ConfiguredRegistry } from './dubbo/config/registries.js';
export type { ClusterName, ClusterOptions } from './kube/kubeconfig.js';
export { formatManifest } from './manifests/format.js';
export { ManifestError, type Problem } from './manifests/problem.js';
export type { MappingListener } from './report/mapping-watch.js';
export { type ConsumerDefinition, MetadataReport, type ProviderDefinition } from './report/metadata-report.js';
export type { MetadataReportOptions } from './report/options.js';
export { ReportError } from './report/writes.js';
export type { Listed, Store, StoreContext, Stored, StoreFactory, StoreWarning } from './stores/contract.js';
export { StoreError, type StoreErrorReason } from './stores/errors.js';
export { createStore, registerStore } from './stores/schemes.js';
export { InputError } from './support/errors.js';
export type { Logger } from './support/log.js';
export type { Progress } from './support/progress.js';
export { apply } from './tasks/apply.js';
export { type BreakingOptions, type BreakingReport, breaking } from './tasks/breaking/breaking.js';
export { type CallGraph, callGraph } from './tasks/call-graph.js';
export type { Center, CenterSource } from './tasks/center/options.js';
export { resolveCenter } from './tasks/center/resolve.js';
export { type CopyOptions, type CopyReport, copy } from './tasks/copy.js';
export { type DeleteOptions, deleteRecords } from './tasks/delete.js';
export { type DiffReport, diff } from './tasks/diff.js';
export { type DiffRevisionsOptions, type DiffRevisionsReport, diffRevisions } from './tasks/diff-revisions.js';
export { type DoctorOptions, type DoctorReport, doctor } from './tasks/doctor/doctor.js';
export { type FindProvidersOptions, type FindProvidersReport, findProviders } from './tasks/doctor/find-providers.js';
export { type GenerateOptions, type GenerateReport, generate } from './tasks/generate/generate.js';
export { type GetOptions, type GetReport, get } from './tasks/get.js';
export { type ImportOptions, type ImportReport, importRecords } from './tasks/import.js';
export { type PruneOptions, prune } from './tasks/prune/prune.js';
export type { PruneReport } from './tasks/prune/report.js';
export type { SyncOptions, SyncReport } from './tasks/records/pass.js';
export { type ReleaseOptions, type ReleaseReport, release } from './tasks/release.js';
export { type RenderOptions, type RenderReport, render } from './tasks/render.js';
export { type SchemaOptions, type SchemaReport, schema } from './tasks/schema.js';
export { type ValidateOptions, type ValidateReport, validate } from './tasks/validate.js';
