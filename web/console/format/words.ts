const ACRONYMS = /\b(html|id|ip|sku|sms|smtp|starttls|tls|url|utm)(s?)\b/g;

/** `firstName`, `first_name` and `FIRST_NAME` are all "First name". */
export function humanize(name: string): string {
  const words = name
    .replace(/([\p{Ll}\d])(\p{Lu})/gu, '$1 $2')
    .replace(/[_.-]+/g, ' ')
    .trim()
    .toLowerCase()
    .replace(ACRONYMS, (_, acronym: string, plural: string) => acronym.toUpperCase() + plural);
  return words.charAt(0).toUpperCase() + words.slice(1);
}

/** Labels by value, as the options of a `Select`. */
export function optionsOf<Value extends string>(labels: Readonly<Record<Value, string>>) {
  return (Object.keys(labels) as Value[]).map((value) => ({ value, label: labels[value] }));
}
