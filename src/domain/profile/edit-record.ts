/** The data of `ProfileEdited`. It outlives an erasure, so it names fields and holds no values. */
export interface EditRecord {
  readonly profileId: string;
  readonly action: 'add' | 'edit' | 'merge' | 'lift';
  readonly fields: readonly string[];
}
