import type { AccessRule } from '../../api/metadata-center.js';
import type { Declaration } from '../../manifests/declaration.js';
import { matchesAny } from '../../support/glob.js';
import type { DesiredRecord } from '../../sync/record.js';

const ANY = ['*'];
const OPEN = [{}];

/** What one namespace may do in one center. */
export class Access {
  readonly #namespace: string;
  readonly #rules: readonly Pick<AccessRule, 'applications' | 'interfaces'>[];

  /** A center with no `access` is open to all. */
  constructor(rules: readonly AccessRule[] | undefined, namespace: string) {
    this.#namespace = namespace;
    this.#rules = rules?.filter((rule) => matchesAny(rule.namespaces, namespace)) ?? OPEN;
  }

  /** Why the declaration is refused, if it is. Its mappings name nothing that its record does not. */
  refusalOf({ record, exports }: Declaration): string | undefined {
    return this.refusalOfRecord(record, exports);
  }

  refusalOfRecord({ id, names = [] }: DesiredRecord, exports: readonly string[] = []): string | undefined {
    if (this.#rules === OPEN) return undefined;
    if (this.#rules.length === 0) return `namespace ${this.#namespace} may not use this center`;
    const applications = id.kind === 'mapping' ? names : [id.application];
    const interfaces = id.kind === 'app' ? exports : [id.interfaceName];
    for (const interfaceName of interfaces.length > 0 ? interfaces : [undefined]) {
      const allowed = this.applicationsFor(interfaceName);
      if (allowed.length === 0 && interfaceName)
        return `namespace ${this.#namespace} may not use the interface ${interfaceName}`;
      const refused = applications.find((application) => !matchesAny(allowed, application));
      if (refused !== undefined) {
        return `namespace ${this.#namespace} may not use the application ${refused}${interfaceName ? ` for ${interfaceName}` : ''}`;
      }
    }
    return undefined;
  }

  /** Globs of the interfaces that the namespace may use for an application; undefined for any. */
  interfacesFor(application: string): string[] | undefined {
    const rules = this.#rules.filter(({ applications = ANY }) => matchesAny(applications, application));
    return rules.some(({ interfaces }) => !interfaces) ? undefined : rules.flatMap(({ interfaces = [] }) => interfaces);
  }

  /** Globs of the application names that the namespace may manage for an interface, or for any. */
  applicationsFor(interfaceName: string | undefined): string[] {
    return this.#rules
      .filter(({ interfaces = ANY }) => interfaceName === undefined || matchesAny(interfaces, interfaceName))
      .flatMap(({ applications = ANY }) => applications);
  }
}
