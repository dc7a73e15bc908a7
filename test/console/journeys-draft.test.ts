import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { filterText, filterValues } from '../../web/console/events/event-filter.ts';
import { mergeEdits } from '../../web/console/forms/merge.ts';
import { layOut } from '../../web/console/journeys/canvas/layout.ts';
import { summaryOf, termsOf } from '../../web/console/journeys/canvas/step-words.ts';
import {
  draftInput,
  draftValues,
  formPath,
  placedSteps,
  treeOf,
} from '../../web/console/journeys/draft/draft.ts';
import { withoutStep, withStep, withStepCopied } from '../../web/console/journeys/draft/edits.ts';
import { stepValues } from '../../web/console/journeys/draft/step.ts';
import { AFTER_ORDER, mailStep, openJourneys } from './journeys-support.ts';

const draft = draftValues(AFTER_ORDER);
const idsOf = (values) => placedSteps(values).map(({ id }) => id);
const blank = (input: object) => stepValues(input, () => []);

describe("a journey's draft in the console", () => {
  test('saving an untouched draft changes nothing', async () => {
    const { baton, create, update } = await openJourneys();
    const person = { filter: 'FILTER AND (totalSpent > 5, INCLUDE gold)' };
    const more = [
      { id: 'soon', wait: { seconds: 45, weekdays: [1, 7] } },
      {
        id: 'rich',
        branch: { cases: [{ person, event: 'filter item.name like "T*"', steps: [] }] },
      },
      {
        id: 'lot',
        split: [
          { percent: 12.5, steps: [] },
          { percent: 87.5, steps: [] },
        ],
      },
      { id: 'set', update: { tier: null, score: 3, tags: ['a'], consent: { email: false } } },
    ];
    await create({ ...AFTER_ORDER, steps: [...AFTER_ORDER.steps, ...more] });
    const { publishJourney } = await baton.graphql(
      'mutation { publishJourney(id: "it") { published } }',
    );

    await update(draftInput(draftValues(publishJourney.published)));
    const { journey } = await baton.graphql('{ journey(id: "it") { hasUnpublishedChanges } }');
    expect(journey.hasUnpublishedChanges).toBe(false);
  });

  test.each([
    ['FILTER transaction.total >= 99.5', 1],
    ['FILTER AND (item.name = "6\\" nails, boxed", transaction.cancelled != true)', 2],
    ['FILTER AND (nocase(item.name) IN ("a, b", "6\\")"), item.sku IN ("c"))', 2],
    ['FILTER nocase(`my size`) != "xl"', 1],
    ['FILTER item.sku IN (1, 2)', 0],
    ['FILTER OR (item.name = "a", item.name = "b")', 0],
    ['FILTER NOT item.name = "a"', 0],
    ['FILTER properties.size = 3', 0],
  ])('%s is %i conditions, and keeps its meaning', (text, count) => {
    expect(filterValues(text).conditions).toHaveLength(count);
    expect(filterText(filterValues(text))).toBe(text);
  });

  test.each([
    ['Your {% if id %}order {{ id }}{% else %}order{% endif %} is here', 'Your order … is here'],
    ['{% if a %}Hi{% elsif b %}Hello{% else %}Dear{% endif %} there', 'Hi there'],
    ['Thanks, {{ firstName }}', 'Thanks, …'],
  ])('the subject %s reads as one wording', (subject, words) => {
    expect(summaryOf(blank(mailStep('a', 'A', subject)), draft)).toBe(words);
  });

  test('an exit at a cancellation is not worded as a new order', () => {
    const filter = 'FILTER transaction.cancelled = true';
    const exitOn = [{ event: 'purchase', filter, sameKey: true }];
    expect(termsOf(draftValues({ ...AFTER_ORDER, exitOn }), String)).toContain(
      'Exit: cancels the same order',
    );
  });

  test('a merge loses no step that either editor added or changed', () => {
    const place = { path: 0, index: 1 };
    const added = withStep(draft, place, 'mine', blank({ wait: {} }));
    const mine = {
      ...added,
      steps: { ...added.steps, call: { ...added.steps.call, name: 'Ring' } },
    };
    const theirs = withStep(withoutStep(draft, 'call'), place, 'theirs', blank({ wait: {} }));

    const { merged, clashes } = mergeEdits(draft, mine, theirs);
    expect(clashes).toEqual(['order', 'steps.call']);
    expect(idsOf(merged).sort()).toEqual([...idsOf(draft), 'mine', 'theirs'].sort());
  });

  test('a copy of a fork has steps of its own', () => {
    const ids = idsOf(withStepCopied(draft, 'opened'));
    expect(new Set(ids).size).toBe(idsOf(draft).length + 5);
  });

  test('a refusal is led to the step that it is about', () => {
    const field = 'steps.1.waitFor.otherwise.0.branch.cases.0.steps.0.send.vehicle.detail.subject';
    expect(formPath(draft, field)).toBe('steps.call.detail.subject');
  });

  test('however steps are nested, nothing on the canvas overlaps', () => {
    const arm = { percent: 0, steps: [] };
    const kinds = [{ wait: {} }, { exit: true }, { split: [arm, arm] }, { split: [arm, arm, arm] }];
    const measures = { startHeight: 120, stepHeight: 80, hasPlus: true };
    const additions = fc.array(fc.tuple(fc.nat(), fc.constantFrom(...kinds)), { maxLength: 20 });

    const property = fc.property(additions, (steps) => {
      let grown = draft;
      for (const [index, [choice, kind]] of steps.entries()) {
        const places = layOut(treeOf(grown), measures).pieces.flatMap(({ place }) => place ?? []);
        grown = withStep(grown, places[choice % places.length], `s${index}`, blank(kind));
      }
      const { pieces } = layOut(treeOf(grown), measures);
      const overlap = (a, b) =>
        a !== b &&
        2 * Math.abs(a.x - b.x) < a.width + b.width &&
        a.y <= b.y &&
        b.y < a.y + a.height;
      expect(pieces.filter((a) => pieces.some((b) => overlap(a, b)))).toEqual([]);
      expect(pieces.filter(({ type }) => type === 'step')).toHaveLength(
        idsOf(draft).length + steps.length,
      );
    });
    fc.assert(property, { seed: 19, numRuns: 60 });
  });
});
