export interface TestLog {
  /** Absent for SQLite, whose log is in the data folder. */
  readonly url?: string;
  dispose(): Promise<void>;
}

export interface TestStore {
  readonly name: string;
  readonly skipReason?: string;
  /** An empty log. */
  create(): Promise<TestLog>;
}

export const sqlite: TestStore = {
  name: 'SQLite',
  create: async () => ({ dispose: async () => {} }),
};

export const stores: readonly TestStore[] = [sqlite];
