import type { AppId } from '../dubbo/identity.js';
import type { Instance, InterfaceProvider } from '../stores/registry-contract.js';
import { groupBy } from '../support/group-by.js';
import { judge, type Question } from './judge.js';
import { type DescribedRevision, type Exports, liveRevisionsIn } from './live-revisions.js';
import type { RegistryView } from './registry-watch.js';

export interface Registered {
  readonly instances: readonly Instance[];
  readonly providers: readonly InterfaceProvider[];
}

export async function readRegistry(registry: RegistryView): Promise<Registered> {
  const [instances, providers] = await Promise.all([registry.instances(), registry.providers()]);
  return { instances, providers };
}

/** A whole registry at one moment, with the records that its instances advertise. It judges with no further call. */
export class RegistrySnapshot {
  readonly liveRevisions: readonly DescribedRevision[];
  readonly #instancesByApplication: ReadonlyMap<string, Instance[]>;
  readonly #revisionsByApplication: ReadonlyMap<string, DescribedRevision[]>;
  readonly #providersByApplication: ReadonlyMap<string | undefined, InterfaceProvider[]>;
  readonly #providersByInterface: ReadonlyMap<string, InterfaceProvider[]>;

  constructor({ instances, providers }: Registered, exportsOf: (id: AppId) => Exports) {
    this.liveRevisions = liveRevisionsIn(instances).map((live) => ({ ...live, exports: exportsOf(live.id) }));
    this.#instancesByApplication = groupBy(instances, ({ application }) => application);
    this.#revisionsByApplication = groupBy(this.liveRevisions, ({ id }) => id.application);
    this.#providersByApplication = groupBy(providers, ({ application }) => application);
    this.#providersByInterface = groupBy(providers, ({ interfaceName }) => interfaceName);
  }

  /** No Dubbo provider at all, which more likely means the wrong registry than an idle one. */
  get isEmpty(): boolean {
    return this.liveRevisions.length + this.#providersByInterface.size === 0;
  }

  liveRevisionsOf(application: string): readonly DescribedRevision[] {
    return this.#revisionsByApplication.get(application) ?? [];
  }

  providersOf(interfaceName: string): readonly InterfaceProvider[] {
    return this.#providersByInterface.get(interfaceName) ?? [];
  }

  /** Every sign of life of an application, even an instance that exports nothing. */
  registrationsOf(application: string): (Instance | InterfaceProvider)[] {
    return [this.#instancesByApplication, this.#providersByApplication].flatMap<Instance | InterfaceProvider>(
      (index) => index.get(application) ?? [],
    );
  }

  judge(question: Question): ReturnType<typeof judge> {
    const { application } = question;
    const providers = [application, undefined].flatMap((name) => this.#providersByApplication.get(name) ?? []);
    return judge(question, { liveRevisions: this.liveRevisionsOf(application), providers });
  }
}
