/** Code that runs from V8's code cache cannot call `import()`, so the build keeps this file apart from it. */
export function importModule(specifier: string): Promise<unknown> {
  return import(specifier);
}
