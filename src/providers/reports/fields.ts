/** By lower-case name. Of a field that is repeated, the first. */
export type Fields = ReadonlyMap<string, string>;

/** The groups of `Name: value` lines in a text, which empty lines part. */
export function fieldGroupsIn(text: string): Fields[] {
  const groups = text
    .replaceAll('\r', '')
    .trim()
    .split(/\n[ \t]*\n/);
  return groups.map((group) => {
    const fields = group.replaceAll(/\n[ \t]+/g, ' ').matchAll(/^([\w-]+):(.*)$/gm);
    const pairs = [...fields].map(
      ([, name = '', value = '']) => [name.toLowerCase(), value.trim()] as const,
    );
    return new Map(pairs.reverse());
  });
}
