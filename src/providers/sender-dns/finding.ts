export type FindingStatus = 'PASS' | 'WARN' | 'FAIL' | 'UNKNOWN';

export interface TextRecord {
  readonly name: string;
  readonly value: string;
}

export interface Finding {
  readonly status: FindingStatus;
  readonly advice: string;
  /** The records that it is about. */
  readonly found?: readonly string[];
  /** A record that would mend it. */
  readonly publish?: TextRecord;
}

export type LookUp = (name: string) => Promise<string[]>;

/** The `name=value; …` of a DKIM or DMARC record. Space means nothing in the values that are read. */
export function tagsIn(record: string): ReadonlyMap<string, string> {
  const tags = record.replaceAll(/\s/g, '').matchAll(/(?:^|;)(\w+)=([^;]*)/g);
  return new Map([...tags].map(([, name = '', value = '']) => [name.toLowerCase(), value]));
}
