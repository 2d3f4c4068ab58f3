import { type Change, HIDDEN } from '../../tasks/records/changes.js';

export function formatChange({ field, stored, wanted }: Change): string {
  const [from, to] = [stored, wanted].map((value) => (value === HIDDEN ? HIDDEN : JSON.stringify(value)));
  if (stored === undefined) return `+ ${field}: ${to ?? ''}`;
  return wanted === undefined ? `- ${field}: ${from ?? ''}` : `~ ${field}: ${from ?? ''} -> ${to ?? ''}`;
}
