export type DecimalMark = 'point' | 'comma';

/** What a text means under each convention. `1.234` has two readings and `12,5` has one. */
export type NumberReadings = Partial<Record<DecimalMark, number>>;

const CODES =
  'USD|EUR|GBP|CHF|CAD|AUD|NZD|JPY|CNY|INR|SEK|NOK|DKK|PLN|CZK|HUF|BRL|MXN|ZAR|SGD|HKD|AED|TRY';
const CURRENCY = new RegExp(
  `(?:US|CA|AU|NZ|HK|[ACRS])?\\p{Sc}|${CODES}|kr\\.?|zł|Kč|Rs\\.?|Fr\\.`,
  'u',
);
const SPELLINGS = {
  point: /^(\d*|[1-9]\d{0,2}([, '’]\d{3})+|[1-9]\d?(,\d\d)+,\d{3})(\.\d+)?(e[+-]?\d{1,3})?$/i,
  comma: /^(\d*|[1-9]\d{0,2}([. '’]\d{3})+)(,\d+)?(e[+-]?\d{1,3})?$/i,
};
const NEGATIVE = /^-(.*)$|^\((.*)\)$|^(.*)-$/;

export function readNumber(text: string): NumberReadings {
  if (/^\d+$/.test(text)) return { point: Number(text), comma: Number(text) };

  // This is zero in a spreadsheet's accounting format.
  if (/^(\p{Sc} *-|- *\p{Sc})$/u.test(text)) return { point: 0, comma: 0 };

  const bare = text
    .normalize('NFKC')
    .replace(/[−–]/g, '-')
    .replace(CURRENCY, '')
    .trim()
    .replace(/[.,]-$/, '');
  const negative = NEGATIVE.exec(bare);
  const unsigned = negative ? negative.slice(1).join('') : bare.replace(/^\+/, '');
  const digits = unsigned.replace(/%$/, '').trim();
  if (!/^[.,]?\d/.test(digits)) return {};

  const read = (mark: DecimalMark, plain: string) => {
    if (!SPELLINGS[mark].test(digits)) return undefined;
    const number = Number(`${negative ? '-' : ''}${plain}${unsigned.endsWith('%') ? 'e-2' : ''}`);
    return Number.isFinite(number) ? number : undefined;
  };
  return {
    point: read('point', digits.replace(/[, '’]/g, '')),
    comma: read('comma', digits.replace(/[. '’]/g, '').replace(',', '.')),
  };
}

/** `$`, `¥` and `kr` are left out, since each stands for several. */
const SIGNS = new Map(
  Object.entries({
    ...{ '€': 'EUR', '£': 'GBP', '₹': 'INR', '₩': 'KRW', '₺': 'TRY', zł: 'PLN', Kč: 'CZK' },
    ...{ US$: 'USD', CA$: 'CAD', AU$: 'AUD', A$: 'AUD', NZ$: 'NZD', HK$: 'HKD', R$: 'BRL' },
  }),
);

/** The ISO 4217 code that an amount names, by that code or by a sign. */
export function currencyIn(text: string): string | undefined {
  const mark = CURRENCY.exec(text.normalize('NFKC'))?.[0] ?? '';
  return /^[A-Z]{3}$/.test(mark) ? mark : SIGNS.get(mark);
}

/** Digits that would be damaged as a number: a leading zero, a dialling prefix, or too many. */
export function looksLikeCode(text: string): boolean {
  return /^0\d|^\+[\d ]{7,}$|^\d{16,}$/.test(text);
}
