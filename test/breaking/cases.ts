// Each case is one change to an API, with the values that show what it does to a call.
import { bean, type Case, type Classes, exchange, type Payload } from './java-source.js';

const of = (type: string, ...values: string[]): Payload => ({ type, values });
const using = (payload: Payload, ...more: Classes[]): Payload => ({
  ...payload,
  classes: Object.assign({}, payload.classes, ...more),
});

const LARGE = '4294967303L';
const int = of('int', '7');
const long = of('long', '7L', LARGE);
const integer = of('Integer', '7', 'null');
const boxedLong = of('Long', '7L', LARGE);
const text = of('String', '"7"', '"seven"');
const double = of('double', '1.5', '0.1');
const decimal = of('BigDecimal', 'new BigDecimal("1.5")');

const card = (name: string) => using(of(name, `${name}.of("ace")`), bean(name, ['String face']));
const [cardA, cardB] = [card('CardA'), card('CardB')];
const withBothCards = (payload: Payload) => using(payload, cardA.classes!, cardB.classes!);

const suit = (...constants: string[]) =>
  using(of('Suit', ...constants.map((constant) => `Suit.${constant}`)), { Suit: `public enum Suit { ${constants} }` });

const around = (item: Payload, type: string, wrap: (value: string) => string, classes: Classes = {}) =>
  using({ ...item, type, values: item.values.map(wrap) }, classes);
const listOf = (item: Payload) => around(item, `List<${item.type}>`, (it) => `new ArrayList<>(List.of(${it}))`);
const arrayOf = (item: Payload) => around(item, `${item.type}[]`, (it) => `new ${item.type}[] {${it}}`);
const mapTo = (item: Payload) => around(item, `Map<String,${item.type}>`, (it) => `new HashMap<>(Map.of("k", ${it}))`);
const resultOf = (item: Payload) =>
  around(item, `Result<${item.type}>`, (it) => `new Result<${item.type}>().with(${it})`, {
    Result: `public class Result<T> implements Serializable { private T data; public T getData() { return data; }
      public void setData(T it) { data = it; } public Result<T> with(T it) { data = it; return this; } }`,
  });

/** The payload as a field of `Order`, beside one that never changes. */
const inField = (item: Payload, field = 'value') =>
  around(item, 'Order', (it) => `Order.of("a1", ${it})`, bean('Order', ['String id', `${item.type} ${field}`]));
const order = (value: string, ...classes: Classes[]) => using(of('Order', value), ...classes);
const plainOrder = order('Order.of("a1")', bean('Order', ['String id']));
const record = (components: string, value: string) =>
  order(`new Order(${value})`, { Order: `public record Order(${components}) implements Serializable {}` });
const versioned = (id: number) =>
  order('Order.of("a1")', bean('Order', ['String id'], undefined, `static final long serialVersionUID = ${id};`));

const field = (name: string, before: Payload, after: Payload) =>
  exchange(`field: ${name}`, inField(before), inField(after));
const bare = (name: string, before: Payload, after: Payload) => exchange(`bare: ${name}`, before, after);
const fieldAndBare = (...change: Parameters<typeof field>) => [field(...change), bare(...change)];

const OK = 'return "ok";';
/** A change to the methods themselves. Each call must give `"ok"`. */
function methods(name: string, before: string[], after: Record<string, string>, ...calls: string[]): Case {
  const direction = name.startsWith('result') ? 'response' : 'request';
  return {
    name,
    before: { methods: before },
    after: { methods: after },
    calls: calls.map((call) => ({ direction, sent: '"true"', arrived: `"" + "ok".equals(${call})` })),
  };
}

export const NOT_DETECTABLE = 'a new subclass is returned';

export const CASES: Case[] = [
  methods('method added', ['String a()'], { 'String a()': OK, 'String b()': OK }, 'service.a()'),
  methods(
    'overload added',
    ['String a(int x)'],
    { 'String a(int x)': OK, 'String a(int x, int y)': OK },
    'service.a(1)',
  ),
  methods('method removed', ['String a()', 'String b()'], { 'String a()': OK }, 'service.b()', 'service.a()'),
  methods('method renamed', ['String a()'], { 'String b()': OK }, 'service.a()'),
  methods('parameter added', ['String a(String x)'], { 'String a(String x, String y)': OK }, 'service.a("x")'),
  methods('parameter removed', ['String a(String x, String y)'], { 'String a(String x)': OK }, 'service.a("x", "y")'),
  methods(
    'parameter of an overload retyped',
    ['String a(int x)', 'String a(String x, String y)'],
    { 'String a(long x)': OK, 'String a(String x, String y)': OK },
    'service.a(7)',
  ),
  methods(
    'result: void to String',
    ['void a()'],
    { 'String a()': OK },
    '((Callable<String>) () -> { service.a(); return "ok"; }).call()',
  ),
  methods('result: String to void', ['String a()'], { 'void a()': '' }, 'service.a()'),
  methods('result: int to void', ['int a()'], { 'void a()': '' }, 'service.a()'),
  methods(
    'result: T to CompletableFuture<T>',
    ['String a()'],
    { 'CompletableFuture<String> a()': 'return CompletableFuture.completedFuture("ok");' },
    'service.a()',
  ),
  methods(
    'result: CompletableFuture<T> to T',
    ['CompletableFuture<String> a()'],
    { 'String a()': OK },
    'service.a().get()',
  ),

  field('unchanged', int, int),
  exchange('field added', plainOrder, inField(int)),
  exchange(
    'field added, with an initialiser',
    plainOrder,
    order('Order.of("a1", 5)', bean('Order', ['String id', 'int preset = 5'])),
  ),
  exchange('field added, of a new class', plainOrder, inField(cardA)),
  exchange('field added, of a new enum', plainOrder, inField(suit('CLUBS'))),
  exchange('field added, of a class from another vendor', plainOrder, inField(card('org.vendor.lib.Card'))),
  exchange(
    'field added, of a class that is not Serializable',
    plainOrder,
    inField(using(cardA, bean('CardA', ['String face'], ''))),
  ),
  exchange('field removed', inField(int), plainOrder),
  exchange('field removed, behind Result<T>', resultOf(inField(int)), resultOf(plainOrder)),
  exchange('field renamed', inField(int), inField(int, 'amount')),
  exchange('fields reordered', inField(int), order('Order.of(7, "a1")', bean('Order', ['int value', 'String id']))),
  exchange(
    'field moved to a superclass',
    inField(int),
    order(
      'Order.of("a1").with(7)',
      bean('Base', ['int value']),
      bean('Order', ['String id'], 'extends Base', 'public Order with(int it) { setValue(it); return this; }'),
    ),
  ),
  exchange('serialVersionUID changed', versioned(1), versioned(2)),
  exchange('Serializable dropped', plainOrder, using(plainOrder, bean('Order', ['String id'], ''))),
  exchange('class became a record', plainOrder, record('String id', '"a1"')),
  exchange('record gained a component', record('String id', '"a1"'), record('String id, int value', '"a1", 7')),
  exchange(
    NOT_DETECTABLE,
    plainOrder,
    order('Rush.of(7).with("a1")', plainOrder.classes!, {
      ...bean('Rush', ['int fee'], 'extends Order', 'public Rush with(String id) { setId(id); return this; }'),
    }),
  ),

  ...fieldAndBare('int to long', int, long),
  ...fieldAndBare('long to int', long, int),
  ...fieldAndBare('int to String', int, text),
  ...fieldAndBare('String to int', text, int),
  ...fieldAndBare('int to Integer', int, integer),
  ...fieldAndBare('Integer to int', integer, int),
  field('Integer to Long', of('Integer', '7'), boxedLong),
  field('int to double', int, double),
  field('long to float', long, of('float', '1.5f')),
  field('long to BigDecimal', long, decimal),
  field('String to BigDecimal', text, decimal),
  field('String to Object', of('String', '"a"'), of('Object', '"a"', 'new Date()')),
  field('class to String', cardA, text),
  field('double to BigDecimal', double, decimal),
  field('BigDecimal to double', decimal, double),
  field(
    'Date to LocalDateTime',
    of('Date', 'new Date(86400000L)'),
    of('LocalDateTime', 'LocalDateTime.of(1970, 1, 2, 0, 0)'),
  ),
  field('String to enum', of('String', '"CLUBS"', '"CUPS"'), suit('CLUBS')),

  ...fieldAndBare(
    'List to Set',
    of('List<String>', 'new ArrayList<>(List.of("a", "a", "b"))'),
    of('Set<String>', 'new LinkedHashSet<>(List.of("a", "b"))'),
  ),
  ...fieldAndBare('List to array', listOf(of('String', '"a"')), of('String[]', 'new String[] {"a"}')),
  ...fieldAndBare('String to List<String>', of('String', '"a"'), listOf(of('String', '"a"'))),
  ...fieldAndBare('List<Integer> to List<Long>', listOf(of('Integer', '7')), listOf(boxedLong)),
  ...fieldAndBare('int[] to long[]', of('int[]', 'new int[] {7}'), of('long[]', `new long[] {${LARGE}}`)),
  ...fieldAndBare('A[] to B[]', arrayOf(cardA), arrayOf(cardB)),
  field('List<List<A>> to List<List<B>>', listOf(listOf(cardA)), listOf(listOf(cardB))),
  field('Result<Integer> to Result<Long>', resultOf(of('Integer', '7')), resultOf(boxedLong)),
  ...fieldAndBare('List<A> to List<B>, and A is gone', listOf(cardA), listOf(cardB)),
  ...fieldAndBare('List<A> to List<B>, and both exist', withBothCards(listOf(cardA)), withBothCards(listOf(cardB))),
  ...fieldAndBare('Map<K,A> to Map<K,B>', mapTo(cardA), mapTo(cardB)),
  ...fieldAndBare('Result<A> to Result<B>', resultOf(cardA), resultOf(cardB)),
  ...fieldAndBare('A to Result<A>', cardA, resultOf(cardA)),

  ...fieldAndBare('class renamed', cardA, cardB),
  ...fieldAndBare('A to B, and both exist', withBothCards(cardA), withBothCards(cardB)),
  ...fieldAndBare('class moved', cardA, card('com.example.cases.moved.CardA')),
  ...fieldAndBare('class moved to another vendor', cardA, card('org.vendor.moved.CardA')),

  ...fieldAndBare('enum constant appended', suit('CLUBS', 'HEARTS'), suit('CLUBS', 'HEARTS', 'SPADES')),
  ...fieldAndBare('enum constant inserted', suit('CLUBS', 'HEARTS'), suit('SPADES', 'CLUBS', 'HEARTS')),
  ...fieldAndBare('enum constant removed', suit('CLUBS', 'HEARTS', 'SPADES'), suit('CLUBS', 'SPADES')),
  ...fieldAndBare('last enum constant removed', suit('CLUBS', 'HEARTS', 'SPADES'), suit('CLUBS', 'HEARTS')),
  ...fieldAndBare('enum constant renamed', suit('CLUBS', 'HEARTS'), suit('CLUBS', 'CUPS')),
  ...fieldAndBare('enum reordered', suit('CLUBS', 'HEARTS'), suit('HEARTS', 'CLUBS')),
  ...fieldAndBare('enum reordered, in a list', listOf(suit('CLUBS', 'HEARTS')), listOf(suit('HEARTS', 'CLUBS'))),
];
