import { expect, test } from 'vitest';
import { countryCode } from '../../src/domain/common/country.ts';

test.each([
  ['Norway', 'NO'],
  [' norway ', 'NO'],
  ['no', 'NO'],
  ['NOR', 'NO'],
  ['USA', 'US'],
  ['U.S.', 'US'],
  ['UK', 'GB'],
  ['côte d’ivoire', 'CI'],
  ['Congo', 'CG'],
  ['Atlantis', undefined],
  ['N/A', undefined],
  ['__proto__', undefined],
  ['', undefined],
])('%j is %s', (text, code) => {
  expect(countryCode(text)).toBe(code);
});
