import type { ClassPath } from '../java/class-path.js';
import type { Annotation } from '../java/model.js';
import { findAnnotations, textsOf } from './annotations.js';
import type { Environment } from './environment.js';

const PROFILE = 'org.springframework.context.annotation.Profile';
const CONDITIONAL = 'org.springframework.context.annotation.Conditional';
const ON_PROPERTY = 'org.springframework.boot.autoconfigure.condition.ConditionalOnProperty';

/** Something that Spring creates only if its conditions hold: a class, a `@Bean` method, a part of an XML file. */
export interface Guard {
  readonly origin: string;
  readonly annotations: readonly Annotation[];
}

/** False if Spring would leave it out. Otherwise, the conditions that only a running application can decide. */
export function openConditions(
  guards: readonly Guard[],
  environment: Environment,
  classes: ClassPath,
): string[] | false {
  const open: string[] = [];
  for (const { origin, annotations } of guards) {
    for (const annotation of annotations) {
      const found = findAnnotations([annotation], [PROFILE, ON_PROPERTY, CONDITIONAL], classes);
      const fill = (text: string): string => environment.fill({ name: `@${annotation.type}`, text, origin });
      const outcomes = found.flatMap((condition) => {
        if (condition.type === ON_PROPERTY) return propertyOutcomes(condition, environment);
        if (condition.type === CONDITIONAL) return undefined;
        return textsOf(condition, 'value').some((expression) => environment.accepts(fill(expression)));
      });
      if (outcomes.includes(false)) return false;
      if (outcomes.includes(undefined)) open.push(`@${annotation.type} on ${origin}`);
    }
  }
  return open;
}

export function profileGuard(origin: string, expression: string): Guard {
  const profiles = expression.split(/[,;\s]+/).map((value) => ({ kind: 'string', value }) as const);
  return { origin, annotations: [{ type: PROFILE, members: [['value', { kind: 'array', value: profiles }]] }] };
}

/** For each property that it names, whether the condition holds. Undefined where only the deployment sets the value. */
function propertyOutcomes(condition: Annotation, environment: Environment): (boolean | undefined)[] {
  const [prefix] = textsOf(condition, 'prefix');
  const [wanted] = textsOf(condition, 'havingValue');
  return textsOf(condition, 'name', 'value').map((name) => {
    const property = prefix === undefined ? name : `${prefix.replace(/\.$/, '')}.${name}`;
    if (!environment.isKnown(property)) return undefined;
    const value = environment.get(property)?.toLowerCase();
    if (value === undefined) return textsOf(condition, 'matchIfMissing').includes('true');
    return wanted === undefined ? value !== 'false' : value === wanted.toLowerCase();
  });
}
