export type ListOfPeople =
  'members' | 'people' | 'backtest' | 'report' | 'sends' | 'runs' | 'failures' | 'suppressions';

/** That personal data was taken away. It outlives an erasure, so it holds none. */
export interface Download {
  /** An audience's members as a file or through a scan, the suppressions, all about one person, the feed, or a list in pages. */
  readonly what: 'members' | 'scan' | 'suppressions' | 'person' | 'activity' | 'list';
  readonly list?: ListOfPeople;
  /** That of the audience, or of whatever else the list belongs to. */
  readonly name?: string;
  readonly people?: number;
  readonly fields?: readonly string[];
}
