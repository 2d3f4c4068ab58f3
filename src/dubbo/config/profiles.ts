import { type Layer, Settings } from './settings.js';

/** Spring's active profiles, lowest first, as the layers that belong to no profile set them. */
export function activeProfiles(layers: readonly Layer[]): string[] {
  const settings = new Settings(layers.filter((layer) => conditionOf(layer) === undefined));
  const listed = (name: string): string[] => {
    const setting = settings.find(name);
    return setting ? listOf(settings.expand(setting, new Set())) : [];
  };
  const named = [...listed('spring.profiles.include'), ...listed('spring.profiles.active')];
  const profiles = named.flatMap((profile) => [profile, ...listed(`spring.profiles.group.${profile}`)]);
  return profiles.length > 0 ? [...new Set(profiles)] : ['default'];
}

/** False for a document that is only for other profiles. */
export function isActive(layer: Layer, profiles: readonly string[]): boolean {
  const condition = conditionOf(layer);
  return condition === undefined || matchesProfiles(condition, profiles);
}

/** Whether an expression such as `prod & !eu` holds. */
export function matchesProfiles(condition: string, profiles: readonly string[]): boolean {
  const holds = (term: string): boolean => {
    const name = term.replace(/[\s!]/g, '');
    return profiles.includes(name) !== term.includes('!');
  };
  const anyOf = (text: string): boolean => text.split(/[,|]/).some((option) => option.split('&').every(holds));
  // A bracket that has been worked out stands as a term that is surely true or surely false.
  return anyOf(
    condition.replace(/(!?)\s*\(([^()]*)\)/g, (_, not, inner: string) => (anyOf(inner) === !not ? '!' : '')),
  );
}

function conditionOf(layer: Layer): string | undefined {
  const settings = new Settings([layer]);
  return (settings.find('spring.config.activate.on-profile') ?? settings.find('spring.profiles'))?.text;
}

function listOf(text: string): string[] {
  return text
    .split(',')
    .map((item) => item.trim())
    .filter(Boolean);
}
