// biome-ignore-all lint/suspicious/noThenProperty: `then` is a list of steps.
// The shop's journeys, and what the shop can tell of their runs without asking Baton.

export const TOPICS = ['tents', 'boots'];
export const RENEWAL_TIME = '09:00';
const HOUR_SECONDS = 3_600;

const wait = (id: string, hours: number) => ({ id, wait: { seconds: hours * HOUR_SECONDS } });

type SendStep = (id: string) => object;

/** Each has two shapes, which its versions take in turn. */
const DEFINITIONS = {
  orders: (send: SendStep, isLong: boolean) => ({
    trigger: { event: { event: 'purchase' } },
    key: 'transaction.orderId',
    exitOn: [{ event: 'refund', sameKey: true }],
    steps: [
      send('thanks'),
      {
        id: 'review',
        waitFor: {
          match: { event: 'rate', sameKey: true },
          seconds: 4 * HOUR_SECONDS,
          then: [{ id: 'note', update: { reviewed: '{{ event.transaction.orderId }}' } }],
          otherwise: isLong ? [send('ask'), wait('patience', 1)] : [],
        },
      },
      send('more'),
    ],
  }),

  topics: (send: SendStep, isLong: boolean) => ({
    trigger: { event: { event: 'browse' } },
    key: 'topic',
    reentry: 'AFTER_EXIT',
    exitOn: [{ event: 'leave', sameKey: true }],
    steps: [
      { id: 'mark', update: { interest: '{{ event.topic }}' } },
      wait('linger', isLong ? 30 : 6),
      {
        id: 'arms',
        split: [
          { percent: 50, steps: [send('tip')] },
          { percent: 50, steps: [wait('later', 1), send('offer')] },
        ],
      },
    ],
  }),

  welcome: (send: SendStep, isLong: boolean) => ({
    trigger: { audience: 'members' },
    reentry: 'AFTER_EXIT',
    goal: 'buyers',
    steps: [
      send('hello'),
      wait('settle', 3),
      {
        id: 'still',
        branch: {
          cases: [
            { person: { filter: 'FILTER plan = "free"' }, steps: [{ id: 'out', exit: true }] },
          ],
        },
      },
      ...(isLong ? [send('perks')] : []),
    ],
  }),

  renewal: (send: SendStep, isLong: boolean) => ({
    trigger: { date: { field: 'renewsOn', at: RENEWAL_TIME } },
    steps: [send('due'), wait('grace', isLong ? 26 : 2), send('late')],
  }),
};

export type JourneySlug = keyof typeof DEFINITIONS;
export const JOURNEY_SLUGS = Object.keys(DEFINITIONS) as JourneySlug[];

/** A run that someone must have, once its time has come and the jobs have run. */
export interface OwedRun {
  /** The userId or email whose profile has it. */
  who: string;
  key: string;
  at: number;
}

export class Journey {
  id: string;
  status: 'LIVE' | 'PAUSED' | 'STOPPED' = 'LIVE';
  /** The steps of each published version, oldest first. */
  readonly versions: any[][] = [];
  /** By step, the latest version that had the message. */
  readonly editions = new Map<string, number>();
  owed: OwedRun[] = [];
  /** The keys whose runs were ended for good. */
  readonly closedKeys = new Set<string>();

  constructor(readonly slug: JourneySlug) {}

  /** The definition of a new version. */
  revise() {
    const edition = this.versions.length + 1;
    const send = (id: string) => {
      this.editions.set(id, edition);
      const subject = `journey ${this.slug} ${id} ${edition} [{{ event.transaction.orderId }}]`;
      return { id, send: { vehicle: { provider: 'smtp', detail: { subject, text: 'Hello' } } } };
    };
    const definition = DEFINITIONS[this.slug](send, edition % 2 === 1);
    this.versions.push(definition.steps);
    if (this.status === 'STOPPED') this.status = 'LIVE';
    return definition;
  }

  owe(run: OwedRun) {
    if (this.status === 'LIVE') this.owed.push(run);
  }

  /** A trigger that it has not answered by then may be let go. */
  halt(status: 'PAUSED' | 'STOPPED') {
    this.status = status;
    this.owed = [];
  }

  /** The steps of a run that chose these paths, as far as it has chosen. */
  route(version: number, paths: ReadonlyMap<string, number>, steps = this.versions[version - 1]) {
    return steps.flatMap((step) => {
      const { waitFor, branch, split } = step;
      const choices = [
        ...(waitFor ? [waitFor.then, waitFor.otherwise] : []),
        ...(branch?.cases ?? split ?? []).map((each) => each.steps),
      ];
      return [step, ...this.route(version, paths, choices[paths.get(step.id)] ?? [])];
    });
  }
}
