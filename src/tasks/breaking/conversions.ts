// What becomes of a value that is sent as one type and read as another. The rules come from real calls;
// a pair that they do not cover is said to fail or be silently wrong.
import { type Effect, fails, silent, type Impact, impact, WORKS } from './effects.js';
import { type Direction, endsOf, hasStructure, isSequence, type Pair, simpleName, spell, type Type } from './model.js';

/** Where a type stands. The serializers convert to a field's declared type, and know much less elsewhere. */
export interface Site {
  /** In a field, and not directly in a parameter or a result. */
  readonly inField: boolean;
  /** What it is the type argument of. `generic` is any other class, or a collection within a collection. */
  readonly within?: 'array' | 'collection' | 'generic';
}

export interface Retyping extends Pair<Type> {
  readonly site: Site;
  /** Two beans with a field in common, or two enums with a constant in common: most likely one class, renamed. */
  readonly areAlike: boolean;
}

interface Transfer extends Retyping {
  readonly sender: Type;
  readonly receiver: Type;
  readonly direction: Direction;
}

/** How many bits of a whole number each holds exactly. */
const BITS: Readonly<Record<string, number>> = { byte: 8, short: 16, int: 32, long: 64, float: 24, double: 53 };
const DECIMAL = 'java.math.BigDecimal';
const STRING = 'java.lang.String';
const [DATE, DATE_TIME] = ['java.util.Date', 'java.time.LocalDateTime'];

export function convert(retyping: Retyping, direction: Direction): Impact[] {
  const transfer = { ...retyping, ...endsOf(retyping, direction), direction };
  const { before, after, sender, receiver, site } = transfer;
  if (before.kind === 'open' || after.kind === 'open') return [toOrFromOpen(transfer)];
  if (site.within && site.within !== 'array') return [asTypeArgument(transfer)];
  if (isContainer(sender) && isContainer(receiver)) return betweenContainers(transfer);
  if (sender.kind !== 'value' || receiver.kind !== 'value') return [withClasses(transfer)];

  const impacts = betweenValues(transfer);
  // The array as a whole is refused before any item is read.
  return site.within && isCheckedResult(transfer) ? impacts.map((each) => ({ ...each, fastjson2: WORKS })) : impacts;
}

/** With fastjson2, a caller refuses a result that is of another class than it declares. */
function isCheckedResult({ site, direction }: Transfer): boolean {
  return !site.inField && direction === 'response';
}

function toOrFromOpen(transfer: Transfer): Impact {
  const { sender, receiver, direction } = transfer;
  if (sender.kind === 'open')
    return impact({ outcome: 'fails-or-silent', detail: `when the value is no ${spell(receiver)}` });
  // Dubbo reads only classes that the interface names. For a response that is so already, and nothing changes.
  const isRefused = direction === 'request' && hasStructure(sender);
  return isRefused ? impact(asMap(transfer), unreadable(transfer)) : impact(WORKS);
}

function asTypeArgument(transfer: Transfer): Impact {
  const { sender, receiver, site } = transfer;
  const isConverted = site.inField && site.within === 'collection';
  if (sender.kind === receiver.kind && hasStructure(sender)) {
    const read = transfer.areAlike ? WORKS : empty(transfer);
    return impact(asMap(transfer), isConverted ? read : unreadable(transfer));
  }
  if (sender.kind !== 'value' || receiver.kind !== 'value') return unmeasured(transfer);
  if (!site.inField) return impact(wrongClass(transfer));
  const numbers = betweenNumbers(transfer);
  return numbers ? impact(isConverted ? numbers : wrongClass(transfer), numbers) : unmeasured(transfer);
}

function betweenContainers(transfer: Transfer): Impact[] {
  const { sender, receiver } = transfer;
  if (isSequence(sender) !== isSequence(receiver)) return [unmeasured(transfer)];
  const duplicates = receiver.kind === 'set' && sender.kind !== 'set' ? silent('duplicates are dropped') : WORKS;
  if (!isCheckedResult(transfer)) return [impact(duplicates)];
  const isAkin = sender.kind !== 'array' && (sender.kind === receiver.kind || receiver.kind === 'collection');
  const takesAny = /^java\.util\.(Collection|List|Set|Map)$/.test(receiver.name);
  return [impact(duplicates, !isAkin ? unreadable(transfer) : takesAny ? WORKS : unsure(transfer))];
}

/** At least one of the two is no plain value. */
function withClasses(transfer: Transfer): Impact {
  const { sender, receiver, site } = transfer;
  const refused = unreadable(transfer);
  switch (`${sender.kind} as ${receiver.kind}`) {
    case 'bean as bean':
    case 'enum as enum': {
      if (!transfer.areAlike && sender.kind === 'enum') return unmeasured(transfer);
      const read = transfer.areAlike ? WORKS : empty(transfer);
      const isRefused = transfer.areAlike ? !site.inField : isCheckedResult(transfer);
      return impact(site.within ? refused : read, isRefused ? refused : read);
    }
    case 'value as enum':
      return impact(
        refused,
        sender.name === STRING ? silent("text that is no constant's name arrives as null") : unsure(transfer),
      );
    case 'enum as value':
      return impact(refused, site.inField ? silent("the constant's position arrives in place of its name") : refused);
    default: {
      const isPlain = (type: Type): boolean => type.kind === 'value' || type.kind === 'bean' || isSequence(type);
      return isPlain(sender) && isPlain(receiver) ? impact(refused) : unmeasured(transfer);
    }
  }
}

function betweenValues(transfer: Transfer): Impact[] {
  const { sender, receiver, site } = transfer;
  const losesNull = !isPrimitive(sender) && isPrimitive(receiver);
  const ofNull = impact(site.inField ? silent(`null becomes ${zeroOf(receiver)}`) : fails('on null'));
  const numbers = betweenNumbers(transfer);
  if (numbers) return [impact(numbers), ...(losesNull ? [ofNull] : [])];
  return [withText(transfer) ?? withDecimals(transfer) ?? betweenDates(transfer) ?? unmeasured(transfer)];
}

/** Also between any primitive and its own wrapper. */
function betweenNumbers({ sender, receiver }: Transfer): Effect | undefined {
  const [from, to] = [unboxed(sender), unboxed(receiver)];
  if (from === to) return WORKS;
  const [sent, held] = [BITS[from], BITS[to]];
  if (sent === undefined || held === undefined) return undefined;
  if (hasFraction(sender) && !hasFraction(receiver)) return silent('the fraction is dropped');
  if (sent <= held) return WORKS;
  return silent(hasFraction(receiver) ? 'a value may be rounded' : `a large value is cut to ${held} bits`);
}

function withText(transfer: Transfer): Impact | undefined {
  const { sender, receiver } = transfer;
  const refused = unreadable(transfer);
  if (receiver.name === STRING && isNumber(sender)) return impact(sender.name === DECIMAL ? refused : WORKS, WORKS);
  return sender.name === STRING && isNumber(receiver)
    ? impact(refused, fails('unless the text is a number'))
    : undefined;
}

function withDecimals(transfer: Transfer): Impact | undefined {
  const { sender, receiver } = transfer;
  if (!isNumber(sender) || !isNumber(receiver)) return undefined;
  return impact(unreadable(transfer), hasFraction(sender) ? silent('the fraction is dropped') : WORKS);
}

function betweenDates(transfer: Transfer): Impact | undefined {
  const { sender, receiver, site } = transfer;
  if (sender.name === DATE && receiver.name === DATE_TIME) return impact(unreadable(transfer));
  if (sender.name !== DATE_TIME || receiver.name !== DATE) return undefined;
  return impact(site.inField ? wrongClass(transfer) : unreadable(transfer), WORKS);
}

/** The result of a method that is void on one side only. */
export function convertVoid({ before, after }: Pair<Type>): Impact {
  if (before.name === 'void') return impact(WORKS, fails(`${spell(after)} arrives where nothing is expected`));
  return impact(isPrimitive(before) ? fails(`nothing arrives for the ${before.name}`) : silent('the caller gets null'));
}

function unreadable({ sender, receiver }: Transfer): Effect {
  return fails(`${spell(sender)} cannot be read as ${nameBeside(receiver, sender)}`);
}

function wrongClass({ sender, receiver }: Transfer): Effect {
  return silent(`${spell(sender)} arrives in place of ${spell(receiver)}, and using it throws ClassCastException`);
}

function asMap({ sender }: Transfer): Effect {
  return silent(`a map arrives in place of each ${spell(sender)}`);
}

function empty({ receiver }: Transfer): Effect {
  return silent(`an empty ${spell(receiver)} arrives`);
}

function unsure({ sender, receiver }: Transfer): Effect {
  return { outcome: 'fails-or-silent', detail: `${spell(sender)} is read as ${nameBeside(receiver, sender)}` };
}

function unmeasured(transfer: Transfer): Impact {
  return impact(unsure(transfer));
}

/** A class that only moved needs its package. */
function nameBeside(type: Type, other: Type): string {
  return spell(type) === spell(other) ? type.name : spell(type);
}

function isContainer(type: Type): boolean {
  return isSequence(type) || type.kind === 'map';
}

function isPrimitive({ kind, name }: Type): boolean {
  return kind === 'value' && !name.includes('.');
}

function unboxed({ name }: Type): string {
  if (name === 'java.lang.Integer') return 'int';
  if (name === 'java.lang.Character') return 'char';
  return name.startsWith('java.lang.') ? simpleName(name).toLowerCase() : name;
}

function isNumber(type: Type): boolean {
  return type.name === DECIMAL || Object.hasOwn(BITS, unboxed(type));
}

function hasFraction(type: Type): boolean {
  return [DECIMAL, 'float', 'double'].includes(unboxed(type));
}

export function zeroOf(type: Type): string {
  if (!isPrimitive(type)) return 'null';
  return type.name === 'boolean' ? 'false' : '0';
}
