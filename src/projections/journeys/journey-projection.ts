import type { Activity } from '../../domain/activity/activity.ts';
import { DAY_MS, type Instant } from '../../domain/common/time.ts';
import { ownersOf, profileById } from '../../domain/identity/graph.ts';
import { isRunEvent, type RunEvent } from '../../domain/journey/run/events.ts';
import { evolveRun, startedRun } from '../../domain/journey/run/run.ts';
import { isEvent } from '../../domain/log/events.ts';
import { CONFIG_STREAM, deliveryOwner } from '../../domain/log/streams.ts';
import { EXPIRY_MS } from '../../domain/message/send.ts';
import type { StoredEvent } from '../../store/event-store.ts';
import type { ReadDatabase } from '../database.ts';
import type { ImportProjection } from '../imports/import-projection.ts';
import type { Projection } from '../projection.ts';
import type { Sources as TriggerSources } from '../triggers/watched-targets.ts';
import { Agenda } from './agenda.ts';
import { JourneyHistory } from './journey-history.ts';
import { RunTable } from './run-table.ts';
import { type Needs, SignalTable } from './signal-table.ts';

interface Sources extends TriggerSources {
  readonly imports: ImportProjection;
}

/** Journeys' runs, the events that they watch for, and whom to look at next. */
export class JourneyProjection implements Projection {
  readonly history: JourneyHistory;
  readonly runs: RunTable;
  readonly signals: SignalTable;
  readonly agenda: Agenda;

  constructor(
    database: ReadDatabase,
    private readonly sources: Sources,
  ) {
    const history = new JourneyHistory(sources.catalog);
    for (const event of sources.catalog.events) history.apply(event);
    this.history = history;
    this.runs = new RunTable(database);
    this.signals = new SignalTable(database);
    this.agenda = new Agenda(database, { ...sources, history, runs: this.runs });

    sources.profiles.undoer.steps.add(({ removedIds }) =>
      this.runs.erase({ keys: [], profileIds: removedIds }),
    );
  }

  apply(event: StoredEvent): void {
    if (isEvent(event, 'ActivityRecorded')) this.applyActivity(event);
    else if (event.stream === CONFIG_STREAM) this.applyConfig(event);
    else if (isRunEvent(event)) this.applyRunEvent(event);
    else if (isEvent(event, 'ImportFinished')) this.agenda.releaseHeld();
    else if (isEvent(event, 'ProfileErased')) {
      this.runs.erase(event.data);
      this.signals.erase(event.data);
    }
  }

  close(): void {
    this.agenda.close();
  }

  private applyConfig(event: StoredEvent): void {
    const { watches } = this.history;
    this.history.apply(event);
    if (this.history.watches !== watches) this.agenda.journeysChanged();
    if (event.type === 'JourneyResumed') this.agenda.releaseHeld();
  }

  private applyActivity(event: StoredEvent & { readonly data: Activity }): void {
    const { watches } = this.history;
    const profile = this.sources.profiles.lastTaker;
    if (!profile || !watches.mayMatch(event.data)) return;

    const { importId } = event.data;
    const mayStart = importId === undefined || this.sources.imports.get(importId)?.trigger === true;
    const signal = watches.signalOf(event, profile, mayStart);
    if (!signal) return;

    this.signals.add(signal, () => this.needsAt(signal.at));
    if (signal.starts.length > 0 || this.runs.hasOpen(profile)) this.agenda.add(profile.row);
  }

  /**
   * A run reads signals from its trigger on, and after a merge those can be anyone's. No run starts
   * later than the expiry after its trigger. The day is for clocks that differ.
   */
  private needsAt(now: Instant): Needs {
    const { runs, sources } = this;
    return {
      recentFrom: now - EXPIRY_MS - DAY_MS,
      from: Math.min(now, runs.firstOpen()?.trigger.at ?? now) - EXPIRY_MS - DAY_MS,
      hasOpenRun: (key) =>
        ownersOf(sources.profiles.people, key).some((each) => runs.hasOpen(each)),
    };
  }

  private applyRunEvent(event: StoredEvent & RunEvent): void {
    const owner = deliveryOwner(event.stream) ?? '';
    const profile = profileById(this.sources.profiles.people, owner);
    if (!profile) return;

    if (event.type === 'RunStarted') this.runs.add(startedRun(event.data, owner), profile.row);
    else if (event.type === 'RunDeclined') this.runs.decline({ ...event.data, owner });
    else {
      const run = this.runs.get(event.data.runId);
      if (run) this.runs.replace(run, evolveRun(run, event));
    }
    // Another node may have decided it, and this one has to set its own timer.
    this.agenda.add(profile.row);
  }
}
