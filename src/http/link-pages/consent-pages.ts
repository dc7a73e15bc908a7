// The preference page and the confirmation page. Mail is forwarded, so neither says whose it is.
import type { Confirmation } from '../../app/consent/confirm.ts';
import {
  type Choice,
  PAUSE_DAYS,
  type Preferences,
  topicsToConfirm,
} from '../../app/consent/preferences.ts';
import { badInput } from '../../domain/common/refusal.ts';
import type { TextKey, Wording } from '../../domain/consent/page-texts.ts';
import { escapeHtml } from '../../domain/content/escape.ts';
import type { Page } from './frame.ts';

type Values = Parameters<Wording['text']>[1];

const form = (inner: string) => `<form method="post">${inner}</form>`;

function partsIn(wording: Wording) {
  const text = (key: TextKey, values?: Values) => escapeHtml(wording.text(key, values));
  return {
    text,
    page: (title: TextKey, ...parts: (string | false)[]): Page => ({
      language: wording.language,
      title: wording.text(title),
      body: parts.filter(Boolean).join('\n'),
    }),
    paragraph: (key: TextKey, values?: Values) => `<p>${text(key, values)}</p>`,
    notice: (key: TextKey, values?: Values) => `<p role="status">${text(key, values)}</p>`,
    section: (id: string, heading: TextKey, inner: string) =>
      `<section id="${id}"><h2>${text(heading)}</h2>${form(inner)}</section>`,
    button: (choice: string, key: TextKey, values?: Values) =>
      `<button name="choice" value="${choice}">${text(key, values)}</button>`,
  };
}

function topicBoxes({ topics }: Preferences, wording: Wording): string {
  const boxes = topics.map(({ topic, isWanted }) => {
    const { name, description } = wording.topic(topic);
    const about = description ? `<small>${escapeHtml(description)}</small>` : '';
    return `<input type="hidden" name="shown" value="${topic.slug}">
<label><input type="checkbox" name="topic" value="${topic.slug}"${isWanted ? ' checked' : ''}>
<span>${escapeHtml(name)}${about}</span></label>`;
  });
  return boxes.join('\n');
}

/** A mail program's one-click POST names no choice, and may be a form of either encoding. */
export function choiceIn(body: string): Choice {
  const fields = new URLSearchParams(body);
  const action = fields.get('choice') ?? 'unsubscribe';
  const days = PAUSE_DAYS.find((each) => action === `pause-${each}`);

  if (days) return { action: 'pause', days };
  if (action === 'save')
    return { action, shown: fields.getAll('shown'), ticked: fields.getAll('topic') };
  if (action === 'unsubscribe' || action === 'stop' || action === 'resume') return { action };
  throw badInput('choice', 'The page has no such choice.');
}

/** `choice` is what the person has just chosen. */
export function preferencePage(
  preferences: Preferences,
  wording: Wording,
  timeZone: string,
  choice?: Choice,
): Page {
  const { text, page, paragraph, notice, section, button } = partsIn(wording);
  const { topic, topics, isStopped, pauseEnd } = preferences;
  const boxes = topicBoxes(preferences, wording);
  const done = choice?.action;

  if (isStopped && done === 'save') return page('checkTitle', paragraph('check'));
  if (isStopped) {
    const again = section('topics', 'againHeading', boxes + button('save', 'again'));
    return page('stoppedTitle', paragraph('stopped'), again);
  }

  const named = topic && { topic: wording.topic(topic).name };
  const isTopicOff = topics.some((each) => each.topic === topic && !each.isWanted);
  const oneClick = `<button class="main" name="List-Unsubscribe" value="One-Click">${
    named ? text('unsubscribeTopic', named) : text('unsubscribe')
  }</button>`;
  const days = new Intl.DateTimeFormat(wording.language, { dateStyle: 'long', timeZone });
  const pauses = pauseEnd
    ? button('resume', 'resume')
    : PAUSE_DAYS.map((each) => button(`pause-${each}`, 'pauseFor', { days: each })).join('');

  return page(
    'title',
    (done === 'save' || done === 'resume') && notice('saved'),
    ...(choice ? topicsToConfirm(choice, preferences) : []).map((each) =>
      notice('checkTopic', { topic: wording.topic(each).name }),
    ),
    pauseEnd !== undefined && notice('paused', { date: days.format(pauseEnd) }),
    isTopicOff
      ? notice('topicStopped', named)
      : paragraph(named ? 'askTopic' : 'askAll', named) + form(oneClick),
    topics.length > 0 && section('topics', 'topicsHeading', boxes + button('save', 'save')),
    section('pause', 'pauseHeading', `<div class="buttons">${pauses}</div>`),
    named !== undefined &&
      section('stop', 'stopHeading', paragraph('stopNote') + button('stop', 'stop')),
  );
}

export function confirmationPage({ state, topics }: Confirmation, wording: Wording): Page {
  const { text, page, paragraph } = partsIn(wording);
  if (state === 'EXPIRED') return page('expiredTitle', paragraph('expired'));
  if (state === 'DONE') return page('confirmedTitle', paragraph('confirmed'));

  const items = topics.map((topic) => `<li>${escapeHtml(wording.topic(topic).name)}</li>`);
  return page(
    'confirmTitle',
    paragraph('confirmAsk'),
    items.length > 0 && `<ul>${items.join('')}</ul>`,
    form(`<button class="main">${text('confirm')}</button>`),
  );
}
