import { optionalAudienceId } from '../audience/reference.ts';
import type { Catalog } from '../catalog/catalog.ts';
import {
  boundedList,
  boundedText,
  distinctTexts,
  integerBetween,
  oneOf,
  patched,
  required,
  validDescription,
} from '../catalog/input.ts';
import { get } from '../catalog/lookup.ts';
import { badInput, within } from '../common/refusal.ts';
import { optionalTopicId } from '../topic/commands.ts';
import { optionalCap } from './cap.ts';
import { type ExperienceContent, PAGE_MATCHES, type PageRule } from './experience.ts';
import type { ContentInput, DatesInput, PageRuleInput } from './input.ts';

const WAIT_MINUTES_MAX = 10 * 366 * 24 * 60;
const TAGS_MAX = 50;
const PAGE_RULES_MAX = 100;
const URL_LENGTH_MAX = 2_000;

type Content = Omit<ExperienceContent, 'vehicle'>;
type Dates = Pick<Content, 'startDate' | 'endDate'>;

export const BLANK_CONTENT: Content = {
  description: null,
  audienceId: null,
  topicId: null,
  cap: null,
  waitMinutes: 0,
  afterId: null,
  tags: [],
  pages: [],
  startDate: null,
  endDate: null,
};

export function patchedContent(catalog: Catalog, current: Content, input: ContentInput): Content {
  return {
    description: patched(current.description, input.description, validDescription),
    audienceId: patched(current.audienceId, input.audience, (audience) =>
      optionalAudienceId(catalog, 'audience', audience),
    ),
    topicId: patched(current.topicId, input.topic, (topic) => optionalTopicId(catalog, topic)),
    cap: patched(current.cap, input.cap, optionalCap),
    waitMinutes: patched(current.waitMinutes, input.waitMinutes, (minutes) =>
      integerBetween('waitMinutes', minutes ?? 0, 0, WAIT_MINUTES_MAX),
    ),
    afterId: patched(current.afterId, input.after, (after) => afterIdOf(catalog, after)),
    tags: patched(current.tags, input.tags, (tags) => distinctTexts('tags', tags, TAGS_MAX)),
    pages: patched(current.pages, input.pages, validPages),
    ...patchedDates(current, input),
  };
}

export function patchedDates(current: Dates, input: DatesInput): Dates {
  const startDate = patched(current.startDate, input.startDate);
  const endDate = patched(current.endDate, input.endDate);

  if (startDate !== null && endDate !== null && endDate <= startDate) {
    throw badInput('endDate', 'The end date must be after the start date.');
  }
  return { startDate, endDate };
}

export function afterIdOf(catalog: Catalog, after: string | null | undefined): string | null {
  return after == null ? null : get(catalog, 'experiences', after, 'after').id;
}

function validPages(rules: readonly PageRuleInput[] | null): readonly PageRule[] {
  return boundedList('pages', rules, PAGE_RULES_MAX).map((rule, index) =>
    within(`pages.${index}`, () => ({
      match: oneOf('match', rule.match ?? 'SIMPLE', PAGE_MATCHES),
      value: required('value', boundedText('value', rule.value, URL_LENGTH_MAX)),
      exclude: rule.exclude ?? false,
    })),
  );
}
