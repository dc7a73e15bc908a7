/** That personal data was taken away. It outlives an erasure, so it holds none. */
export interface Download {
  /** An audience's members as a file or through a scan, the suppressions, all about one person, or the feed. */
  readonly what: 'members' | 'scan' | 'suppressions' | 'person' | 'activity';
  /** The audience's name. */
  readonly name?: string;
  readonly people?: number;
  readonly fields?: readonly string[];
}
