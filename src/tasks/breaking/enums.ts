import { type Change, type Effect, fails, silent, type Impact, impact, WORKS } from './effects.js';
import { type Direction, endsOf, type Pair, simpleName, type Structure } from './model.js';

const EXAMPLES_SHOWN = 2;

export interface EnumUse {
  readonly name: string;
  readonly direction: Direction;
  /** fastjson2 sends a field of an enum type as the constant's position. Elsewhere, and with hessian2, it is the name. */
  readonly byPosition: boolean;
}

/** A provider stores what running an enum gives, which need not be the constants of its class. */
export function whyIncomparable({ before, after }: Pair<Structure>): string | undefined {
  const isBlank = ({ fields, constants, isSerializable }: Structure): boolean =>
    isSerializable === undefined && fields.size + constants.length === 0;
  if (isBlank(before) !== isBlank(after)) return 'a definition lists no constants of its enum';
  if (!before.overridesToString && !after.overridesToString) return undefined;
  const differing = before.constants.filter((constant, position) => constant !== after.constants[position]);
  const mayBeText = differing.length > 0 && differing.every((constant) => !after.constants.includes(constant));
  return mayBeText ? "a provider stores its enum's toString() in place of the constants" : undefined;
}

export function compareEnums(constants: Pair<readonly string[]>, { name, direction, byPosition }: EnumUse): Change[] {
  const { before, after } = constants;
  const { sender, receiver } = endsOf(constants, direction);
  const [old, current] = [new Set(before), new Set(after)];
  const kept = before.filter((constant) => current.has(constant));
  const removed = before.filter((constant) => !current.has(constant));
  const successorOf = (constant: string): string | undefined => {
    const successor = after[before.indexOf(constant)];
    return successor === undefined || old.has(successor) ? undefined : successor;
  };
  const successors = new Set(removed.map(successorOf));
  const added = after.filter((constant) => !old.has(constant) && !successors.has(constant));

  /** Of a constant that only one side has. */
  const whenSent = (constant: string | undefined): Impact[] => {
    if (constant === undefined || !sender.includes(constant)) return [impact(WORKS)];
    const refused = fails(`when ${constant} is sent`);
    if (!byPosition) return [impact(refused, silent(`${constant} arrives as null`))];
    const other = receiver[sender.indexOf(constant)];
    return [impact(refused, other === undefined ? refused : silent(`${constant} arrives as ${other}`))];
  };
  const shifts = (byPosition ? shiftsOf(kept, sender, receiver) : []).map((effect) => impact(WORKS, effect));
  const inserted = added.find((constant) => after.slice(after.indexOf(constant)).some((later) => old.has(later)));
  const isReordered = after.filter((constant) => old.has(constant)).some((constant, index) => constant !== kept[index]);
  const isOrderChanged = isReordered || inserted !== undefined;

  const changes: Change[] = [
    ...removed.map((constant, index): Change => {
      const successor = successorOf(constant);
      return {
        rule: 'enum-constant-removed',
        element: `${name}.${constant}`,
        description: `The constant ${constant} of ${simpleName(name)} is ${successor ? `replaced by ${successor}` : 'gone'}.`,
        impacts: [...whenSent(constant), ...whenSent(successor), ...(index === 0 && !isOrderChanged ? shifts : [])],
      };
    }),
    ...added.map(
      (constant): Change => ({
        rule: 'enum-constant-added',
        element: `${name}.${constant}`,
        description: `${simpleName(name)} has the new constant ${constant}.`,
        impacts: whenSent(constant),
      }),
    ),
  ];
  if (!isOrderChanged) return changes;
  const description = isReordered
    ? `The constants of ${simpleName(name)} are in another order.`
    : `${inserted ?? ''} is inserted before other constants of ${simpleName(name)}.`;
  return [...changes, { rule: 'enum-order-changed', element: name, description, impacts: [impact(WORKS), ...shifts] }];
}

/** What the constants that both sides have become when they travel by position. */
function shiftsOf(kept: readonly string[], sender: readonly string[], receiver: readonly string[]): Effect[] {
  const positions = new Map(sender.map((constant, position) => [constant, position]));
  const arrivals = kept.map((sent) => ({ sent, read: receiver[positions.get(sent) ?? -1] }));
  const lost = arrivals.flatMap(({ sent, read }) => (read === undefined ? [sent] : []));
  const wrong = arrivals.flatMap(({ sent, read = sent }) => (read === sent ? [] : [`${sent} arrives as ${read}`]));
  return [
    ...(wrong.length > 0 ? [silent(someOf(wrong))] : []),
    ...(lost.length > 0 ? [fails(`when ${someOf(lost)} is sent`)] : []),
  ];
}

function someOf(examples: readonly string[]): string {
  const more = examples.length - EXAMPLES_SHOWN;
  return examples.slice(0, EXAMPLES_SHOWN).join(', ') + (more > 0 ? ` and ${more} more` : '');
}
