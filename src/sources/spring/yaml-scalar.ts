import { printFraction } from '../java/fraction.js';

/** What Spring makes of a YAML value without quotes. It reads a number first, so `version: 1.10` is version 1.1. */
export function springScalar(text: string): string {
  if (/^(yes|Yes|YES|on|On|ON|True|TRUE)$/.test(text)) return 'true';
  if (/^(no|No|NO|off|Off|OFF|False|FALSE)$/.test(text)) return 'false';

  const [, sign, digits] = /^(?:(-)|\+)?([\d.][\w.+-]*)$/.exec(text) ?? [];
  const number = digits?.replaceAll('_', '') ?? '';
  if (/^(0|[1-9]\d*|0[0-7]+|0x[\da-fA-F]+|0b[01]+)$/.test(number))
    return String(BigInt(number.replace(/^0(?=\d)/, '0o')) * (sign ? -1n : 1n));
  const isFraction = /^(\d+\.\d*|\.\d+|\d+(?=[eE]))([eE][-+]?\d+)?$/.test(number) && Number.isFinite(Number(number));
  return isFraction ? printFraction(Number((sign ?? '') + number), 'double') : text;
}
