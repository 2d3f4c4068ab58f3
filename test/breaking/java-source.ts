// The Java of one case: an old API with the calls that its consumer makes, and a new API with its implementation.

/** Source by class name. A name without dots is in the case's own package. */
export type Classes = Record<string, string>;

export interface Case {
  name: string;
  before: { classes?: Classes; methods: string[] };
  /** Each method with its body. */
  after: { classes?: Classes; methods: Record<string, string> };
  /** Java expressions over `service`, which give the dumps of what one side sent and what the other got. */
  calls: { direction: 'request' | 'response'; sent: string; arrived: string }[];
}

/** A type, the classes that it needs, and values of it as Java expressions. */
export interface Payload {
  type: string;
  values: string[];
  classes?: Classes;
}

/** A class with private fields, given as `type name` or `type name = value`, and a factory `of` that sets them all. */
export function bean(name: string, declarations: string[], heading = 'implements Serializable', extra = ''): Classes {
  const simple = name.replace(/.*\./, '');
  const fields = declarations.map((declaration) => declaration.split(' '));
  const accessors = fields.map(([type, field]) => {
    const property = field[0].toUpperCase() + field.slice(1);
    return `public ${type} get${property}() { return ${field}; } public void set${property}(${type} it) { ${field} = it; }`;
  });
  const body = [
    ...declarations.map((declaration) => `private ${declaration};`),
    ...accessors,
    `public static ${simple} of(${fields.map(([type, field]) => `${type} ${field}`)}) {`,
    `var it = new ${simple}(); ${fields.map(([, field]) => `it.${field} = ${field};`).join(' ')} return it; }`,
    extra,
  ];
  return { [name]: `public class ${simple} ${heading} {\n${body.join('\n')}\n}` };
}

/** Sends every old value as an argument, and fetches every new one as a result. */
export function exchange(name: string, before: Payload, after: Payload): Case {
  const dump = (value: string) => `Dump.of(${value}, Service.class)`;
  const choices = after.values.map((value, index) => `if (index == ${index}) return ${value};`);
  const signatures = (type: string) => [
    `String send(${type} value)`,
    `${type} fetch(int index)`,
    'String peek(int index)',
  ];
  const [send, fetch, peek] = signatures(after.type);
  return {
    name,
    before: { classes: before.classes, methods: signatures(before.type) },
    after: {
      classes: after.classes,
      methods: {
        [send]: `return ${dump('value')};`,
        [fetch]: `${choices.join(' ')} throw new AssertionError();`,
        [peek]: `return ${dump('fetch(index)')};`,
      },
    },
    calls: [
      ...before.values.map((value) => ({
        direction: 'request' as const,
        sent: dump(value),
        arrived: `service.send(${value})`,
      })),
      ...after.values.map((_, index) => ({
        direction: 'response' as const,
        sent: `service.peek(${index})`,
        arrived: dump(`service.fetch(${index})`),
      })),
    ],
  };
}

/** The files of each side, by path. */
export function sourcesOf({ before, after, calls }: Case, home: string) {
  const files = (classes: Classes) =>
    Object.fromEntries(
      Object.entries(classes).map(([name, source]) => {
        const path = (name.includes('.') ? name : `${home}.${name}`).split('.');
        const imports = [
          'java.io.*',
          'java.math.*',
          'java.time.*',
          'java.util.*',
          'java.util.concurrent.*',
          'oracle.*',
        ];
        const heading = `package ${path.slice(0, -1).join('.')}; ${imports.map((name) => `import ${name};`).join(' ')}`;
        return [`${path.join('/')}.java`, `${heading}\n${source}\n`];
      }),
    );
  const service = (methods: string[]) => `public interface Service { ${methods.map((each) => `${each};`).join('\n')} }`;
  const bodies = Object.entries(after.methods).map(([signature, body]) => `public ${signature} { ${body} }`);
  const listed = calls.map(
    ({ direction, sent, arrived }) => `new Consumer.Call("${direction}", () -> ${sent}, () -> ${arrived})`,
  );
  return {
    before: files({
      ...before.classes,
      Service: service(before.methods),
      Calls: `public class Calls { public static List<Consumer.Call> on(Service service) { return List.of(${listed.join(',\n')}); } }`,
    }),
    after: files({
      ...after.classes,
      Service: service(Object.keys(after.methods)),
      Implementation: `public class Implementation implements Service { ${bodies.join('\n')} }`,
    }),
  };
}
