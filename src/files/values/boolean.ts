const YES = /^(true|yes|wahr|vrai|verdadero|ja|oui|s[ií])$/i;
const NO = /^(false|no|falsch|faux|falso|nein|non|nee)$/i;
const LOOSE_YES = /^(1|y|t|x|on|✓|subscribed|opt(ed)?[ _-]?in|granted)$/i;
const LOOSE_NO = /^(0|n|f|off|(not|non|never)[ _-]?subscribed|denied)$/i;
const OPTED_OUT = /^(unsubscribed?|opt(ed)?[ _-]?out)$/i;

/** Words that make a column boolean by themselves. */
export function readBoolean(text: string): boolean | undefined {
  if (YES.test(text)) return true;
  return NO.test(text) ? false : undefined;
}

/** Also what means yes or no only in a column that is known to be boolean. */
export function readLooseBoolean(text: string): boolean | undefined {
  if (LOOSE_YES.test(text)) return true;
  return LOOSE_NO.test(text) || saysOptedOut(text) ? false : readBoolean(text);
}

export function saysOptedOut(text: string): boolean {
  return OPTED_OUT.test(text);
}
