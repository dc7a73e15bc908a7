// The words of the preference and confirmation pages. They are plain text, with a few `{names}`.
import type { Catalog } from '../catalog/catalog.ts';
import type { Command } from '../catalog/context.ts';
import { boundedText, expectVersion, updateEvents } from '../catalog/input.ts';
import { allLive } from '../catalog/lookup.ts';
import { badInput } from '../common/refusal.ts';
import type { PageLanguage, Settings } from '../settings/settings.ts';
import type { Topic } from '../topic/topic.ts';

const TEXT_LENGTH_MAX = 1_000;
const LANGUAGES_MAX = 50;
const PLACEHOLDER = /\{(\w+)\}/g;

/** The fields of a person that choose the language of their pages. */
export const LANGUAGE_FIELDS = ['language', 'locale', 'site.language'];

const ENGLISH = {
  title: 'Email preferences',
  askAll: 'Do you want to stop getting these emails?',
  unsubscribe: 'Unsubscribe',
  askTopic: 'This email was part of {topic}.',
  unsubscribeTopic: 'Unsubscribe from {topic}',
  topicsHeading: 'Choose what you get',
  save: 'Save choices',
  pauseHeading: 'Take a break',
  pauseFor: 'Pause for {days} days',
  paused: 'Your emails are paused until {date}.',
  resume: 'End the pause',
  stopHeading: 'Stop everything',
  stopNote: 'You will still get messages such as receipts.',
  stop: 'Unsubscribe from all',
  saved: 'Your choices are saved.',
  topicStopped: 'You are unsubscribed from {topic}.',
  stoppedTitle: 'You are unsubscribed',
  stopped: 'You will get no more of these emails.',
  againHeading: 'Changed your mind?',
  again: 'Sign up again',
  checkTitle: 'Check your inbox',
  check: 'To sign up again, use the link in our confirmation email. We send at most one a day.',
  checkTopic: 'To get {topic}, use the link in our confirmation email. We send at most one a day.',
  confirmTitle: 'Confirm your subscription',
  confirmAsk: 'Press the button to get our emails.',
  confirm: 'Confirm',
  confirmedTitle: 'You are subscribed',
  confirmed: 'Thank you. Each email has a link to change your mind.',
  expiredTitle: 'This link has expired',
  expired: 'Nothing was changed. Please sign up again to get a new one.',
};

export type TextKey = keyof typeof ENGLISH;

export interface Wording {
  readonly language: string;
  text(key: TextKey, values?: Readonly<Record<string, string | number>>): string;
  topic(topic: Topic): Pick<Topic, 'name' | 'description'>;
}

/** Every text that a language may have, with what shows where it has none. */
export function usualTexts(catalog: Catalog): Map<string, string> {
  const ofTopics = allLive(catalog, 'topics').flatMap(({ slug, name, description }) => [
    [`topic.${slug}.name`, name] as const,
    ...(description ? [[`topic.${slug}.description`, description] as const] : []),
  ]);
  return new Map([...Object.entries(ENGLISH), ...ofTopics]);
}

/** As in `pt-BR`. */
function languageTag(text: string): string | undefined {
  try {
    const [tag] = Intl.getCanonicalLocales(text.trim().replaceAll('_', '-'));
    return tag && /^[a-z]{2,3}(-|$)/.test(tag) ? tag : undefined;
  } catch {
    return undefined;
  }
}

/** In the first of these languages that has texts, or else in English. */
export function wordingFor({ pageLanguages }: Settings, wanted: readonly string[]): Wording {
  const textsOf = (tag: string) => pageLanguages.find(({ language }) => language === tag)?.texts;
  const baseOf = (tag: string) => tag.split('-')[0] ?? tag;
  const offered = ['en', ...pageLanguages.map(({ language }) => language)];
  const nearest = (tag: string) =>
    [tag, baseOf(tag)].find((each) => offered.includes(each)) ??
    offered.find((each) => baseOf(each) === baseOf(tag));

  const [language = 'en'] = wanted.flatMap((each) => nearest(languageTag(each) ?? '') ?? []);
  const texts = { ...textsOf('en'), ...textsOf(baseOf(language)), ...textsOf(language) };
  return {
    language,
    text: (key, values = {}) =>
      (texts[key] ?? ENGLISH[key]).replace(PLACEHOLDER, (_, name) => String(values[name] ?? '')),
    topic: ({ slug, name, description }) => ({
      name: texts[`topic.${slug}.name`] ?? name,
      description: texts[`topic.${slug}.description`] ?? description,
    }),
  };
}

export interface TextInput {
  readonly key: string;
  readonly text: string;
}

/** Replaces one language's texts. With none, the language goes. */
export function setPageTexts(
  given: string,
  inputs: readonly TextInput[],
  expectedVersion?: number | null,
): Command {
  return ({ catalog }) => {
    const { settings } = catalog;
    expectVersion({ name: 'Settings', version: settings.version }, expectedVersion);
    const language = languageTag(given);
    if (!language)
      throw badInput('language', `"${given}" is not a language code such as de or pt-BR.`);

    const texts = validTexts(inputs, usualTexts(catalog));
    const others = settings.pageLanguages.filter((each) => each.language !== language);
    if (others.length >= LANGUAGES_MAX) {
      throw badInput('language', `The page has at most ${LANGUAGES_MAX} languages.`);
    }
    const own = Object.keys(texts).length > 0 ? [{ language, texts }] : [];
    const pageLanguages: readonly PageLanguage[] = [...others, ...own].sort((a, b) =>
      a.language < b.language ? -1 : 1,
    );
    return updateEvents('SettingsUpdated', settings, { pageLanguages });
  };
}

function validTexts(
  inputs: readonly TextInput[],
  usual: ReadonlyMap<string, string>,
): PageLanguage['texts'] {
  const namesIn = (text: string) => [...new Set(text.match(PLACEHOLDER))].sort().join(' and ');
  const entries = inputs.flatMap(({ key, text: typed }, index) => {
    const english = usual.get(key);
    if (english === undefined) throw badInput(`texts.${index}.key`, `There is no text "${key}".`);

    const field = `texts.${index}.text`;
    const text = boundedText(field, typed, TEXT_LENGTH_MAX);
    if (text === null) return [];
    if (Object.hasOwn(ENGLISH, key) && namesIn(text) !== namesIn(english)) {
      const needed = namesIn(english);
      throw badInput(
        field,
        needed
          ? `This text needs ${needed}, and no other name in braces.`
          : 'This text takes no name in braces.',
      );
    }
    return [[key, text]];
  });
  return Object.fromEntries(entries);
}
