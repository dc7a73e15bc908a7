import type { Instant } from '../../domain/common/time.ts';
import { ProfileView } from '../../domain/profile/view.ts';
import type { Column } from '../../domain/rules/columns/column.ts';
import type { Subject } from '../../domain/rules/rule.ts';
import type { ColumnStore } from '../columns/column-store.ts';
import type { People } from '../profiles/people.ts';
import type { Plan } from './plan.ts';

/** What evaluation reads of one person. */
export interface RowFields extends Pick<Subject, 'field'>, Pick<ProfileView, 'nextChange'> {
  readonly row: number;
  profileId(): string;
}

interface Range {
  readonly people: People;
  readonly plan: Plan;
  readonly columns: ColumnStore;
  readonly now: Instant;
  readonly from: number;
  readonly to: number;
}

/**
 * Reads a few rows for a build, from loaded columns where it can. Decoding profiles takes most of
 * a build's time, and an audience that was just previewed needs none.
 */
export class RowReader {
  private readonly columns = new Map<string, Map<string | undefined, Column | undefined>>();
  private views: Map<number, ProfileView> | undefined;
  private ids: Map<number, string> | undefined;

  constructor(private readonly range: Range) {}

  fieldsAt(row: number): RowFields {
    return {
      row,
      profileId: () => this.idAt(row),
      field: (name, key) => {
        const column = this.columnOf(name, key);
        return column ? column.get(row) : this.viewAt(row)?.field(name, key);
      },
      nextChange: () => this.viewAt(row)?.nextChange(),
    };
  }

  private columnOf(name: string, key: string | undefined): Column | undefined {
    const byKey = this.columns.get(name) ?? new Map();
    if (!byKey.has(key))
      this.columns.set(name, byKey.set(key, this.range.columns.steady(name, key)));
    return byKey.get(key);
  }

  private viewAt(row: number): ProfileView | undefined {
    const { people, plan, now, from, to } = this.range;
    this.views ??= new Map(
      people
        .between(from, to)
        .map((each) => [each.row, new ProfileView(each, now, plan.viewSettings)]),
    );
    return this.views.get(row);
  }

  private idAt(row: number): string {
    const { people, from, to } = this.range;
    if (!this.views) this.ids ??= people.idsBetween(from, to);
    const id = this.views?.get(row)?.profile.id ?? this.ids?.get(row);
    if (id === undefined) throw new Error(`Row ${row} is in use, but has no profile.`);
    return id;
  }
}
