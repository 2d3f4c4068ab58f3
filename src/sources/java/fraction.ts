/** As `Double.toString` and `Float.toString`: the fewest digits that tell a finite number from its neighbours. */
export function printFraction(value: number, kind: 'double' | 'float'): string {
  if (value === 0) return Object.is(value, -0) ? '-0.0' : '0.0';
  const narrow = kind === 'float' ? Math.fround : Number;
  let decimals = 1;
  while (narrow(Number(value.toExponential(decimals))) !== value) decimals++;
  const scientific = value.toExponential(decimals);
  if (Math.abs(value) < 1e-3 || Math.abs(value) >= 1e7) return scientific.replace(/e\+?/, 'E');
  return String(Number(scientific)).replace(/^-?\d+$/, '$&.0');
}
