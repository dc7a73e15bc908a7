import countries from 'i18n-iso-countries';

/** Everyday names that ISO 3166 spells otherwise. */
const OTHER_NAMES: Readonly<Record<string, readonly string[]>> = {
  BN: ['Brunei'],
  CD: ['DR Congo'],
  CV: ['Cabo Verde'],
  GB: ['England', 'Scotland', 'Wales', 'Northern Ireland'],
  LA: ['Laos'],
  MD: ['Moldova'],
  NL: ['Holland'],
  SY: ['Syria'],
  VA: ['Vatican City'],
};

/** Drops case, accents, spaces and punctuation. */
function simplify(name: string): string {
  return name
    .normalize('NFD')
    .toLowerCase()
    .replace(/[^\p{L}\p{N}]/gu, '');
}

function codesBySpelling(): Map<string, string> {
  const codes = new Map<string, string>();

  for (const [code, names] of Object.entries(countries.getNames('en', { select: 'all' }))) {
    const alpha3 = countries.alpha2ToAlpha3(code) ?? code;
    for (const spelling of [code, alpha3, ...names, ...(OTHER_NAMES[code] ?? [])]) {
      // Both Congos go by "Congo", which alone means the first.
      if (!codes.has(simplify(spelling))) codes.set(simplify(spelling), code);
    }
    codes.set(code, code);
  }

  return codes;
}

const CODES = codesBySpelling();

/** The alpha-2 code for a country's English name, alpha-2 code or alpha-3 code. */
export function countryCode(text: string): string | undefined {
  // Without its slash, "N/A" would be Namibia.
  if (text.includes('/')) return undefined;
  return CODES.get(text) ?? CODES.get(simplify(text));
}
