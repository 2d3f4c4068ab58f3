import type { z } from 'zod';
import { appMetadataSpec } from './app-metadata.js';
import { metadataCenterSpec } from './metadata-center.js';
import { serviceDefinitionSpec } from './service-definition.js';
import { serviceNameMappingSpec } from './service-name-mapping.js';

export interface Column {
  readonly name: string;
  readonly jsonPath: string;
  readonly type?: 'boolean' | 'date';
  /** 1 for `kubectl get -o wide` only. */
  readonly priority?: 1;
}

export interface KindDefinition {
  readonly plural: string;
  readonly shortNames: readonly string[];
  readonly scope: 'Cluster' | 'Namespaced';
  readonly description: string;
  readonly spec: z.ZodType;
  readonly columns: readonly Column[];
  readonly selectableFields: readonly string[];
}

export const KINDS = {
  MetadataCenter: {
    plural: 'metadatacenters',
    shortNames: ['dmc'],
    scope: 'Cluster',
    description:
      'A ZooKeeper, Redis or Nacos that Dubbo uses as its metadata center. Deleting this resource deletes no record.',
    spec: metadataCenterSpec,
    columns: [
      { name: 'Address', jsonPath: '.spec.address' },
      { name: 'Default', jsonPath: '.spec.default', type: 'boolean' },
    ],
    selectableFields: ['.spec.default'],
  },
  ServiceDefinition: {
    plural: 'servicedefinitions',
    shortNames: ['dsd'],
    scope: 'Namespaced',
    description:
      "One Dubbo interface, as one application provides or consumes it: a provider's methods and types, or a consumer's parameters. Consoles, gateways and test tools read it.",
    spec: serviceDefinitionSpec,
    columns: [
      { name: 'Interface', jsonPath: '.spec.interfaceName' },
      { name: 'Version', jsonPath: '.spec.version', priority: 1 },
      { name: 'Group', jsonPath: '.spec.group', priority: 1 },
      { name: 'Side', jsonPath: '.spec.side' },
      { name: 'Application', jsonPath: '.spec.application' },
    ],
    selectableFields: ['.spec.interfaceName', '.spec.application', '.spec.side', '.spec.version', '.spec.group'],
  },
  AppMetadata: {
    plural: 'appmetadatas',
    shortNames: ['dam'],
    scope: 'Namespaced',
    description:
      'The services of one Dubbo application, stored under a revision. Consumers read it before they call instances that run with `metadata-type=remote`.',
    spec: appMetadataSpec,
    columns: [
      { name: 'Application', jsonPath: '.spec.application' },
      { name: 'Revision', jsonPath: '.status.revision' },
    ],
    selectableFields: ['.spec.application', '.status.revision'],
  },
  ServiceNameMapping: {
    plural: 'servicenamemappings',
    shortNames: ['dsnm'],
    scope: 'Namespaced',
    description:
      'The applications that provide a Dubbo interface. Consumers read it, and then look up those applications in the registry.',
    spec: serviceNameMappingSpec,
    columns: [
      { name: 'Interface', jsonPath: '.spec.interfaceName' },
      { name: 'Applications', jsonPath: '.spec.applicationNames' },
    ],
    selectableFields: ['.spec.interfaceName'],
  },
} as const satisfies Record<string, KindDefinition>;

export type Kind = keyof typeof KINDS;

export const KIND_NAMES = Object.keys(KINDS) as Kind[];

export const RECORD_KINDS = ['ServiceDefinition', 'AppMetadata', 'ServiceNameMapping'] as const;

export type RecordKind = (typeof RECORD_KINDS)[number];
