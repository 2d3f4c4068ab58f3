import type { Properties } from './files.js';

/** Properties that only a Java application has. */
const JAVA_ONLY = /^(spring|server|dubbo\.(registry|protocol|scan))\.|\.parameters\b/;

const SECTION = /^(dubbo\.(?:registries\.[^.]+|metadata-report))\.(?:(namespace)|params\.(.+)|use-as-meta-report)$/;

/** Adds Java's name for each option that dubbo-go spells otherwise, unless the YAML file is a Java application's. */
export function withDubboGoOptions(documents: readonly Properties[]): Properties[] {
  const isJava = documents.some((properties) => [...properties.keys()].some((name) => JAVA_ONLY.test(name)));
  return documents.map((properties) => (isJava ? properties : new Map([...properties, ...inJavaTerms(properties)])));
}

function inJavaTerms(properties: Properties): [string, string][] {
  return [...properties].flatMap(([name, text]): [string, string][] => {
    const [, prefix, namespace, parameter = namespace] = SECTION.exec(name) ?? [];
    if (prefix === undefined) return [];
    return [[`${prefix}.${parameter ? `parameters.${parameter}` : 'use-as-metadata-center'}`, text]];
  });
}
