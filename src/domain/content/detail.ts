import { memoized } from '../catalog/memo.ts';
import { isJsonObject, type Json, type JsonObject } from '../common/json.ts';
import type { Destination } from './escape.ts';
import {
  checkTemplate,
  HAS_LIQUID,
  type RenderContext,
  renderTemplate,
  type Template,
} from './template.ts';

/** A string's key says where it lands. Any other key is plain text. */
const DESTINATIONS: readonly (readonly [RegExp, Destination])[] = [
  [/^html$|Html$|_html$/, 'html'],
  [/^(url|href|link|icon|image)$|Url$|_url$/, 'url'],
  [/^(subject|from|fromName|replyTo)$/, 'header'],
  [/^json$|Json$|_json$/, 'json'],
];

/** Refuses a detail that holds a broken template, naming it as in `detail.buttons.0.url`. */
export function checkDetailTemplates(detail: JsonObject, field = 'detail'): void {
  mapObject(detail, field, (template) => {
    checkTemplate(template);
    return template.source;
  });
}

/** Renders each string by itself, so that no value can change the shape of the JSON around it. */
export function renderDetail(detail: JsonObject, context: RenderContext): JsonObject {
  return mapObject(detail, 'detail', (template) => renderTemplate(template, context));
}

/** What lets Liquid reach a field without spelling its name: the whole profile, or a made-up name. */
const READS_ANY_FIELD = /profile|\[|_exp/;

/** Tells the fields that a detail's templates may read, so that no others are worked out. */
export const mayReadIn = memoized((detail: JsonObject) => {
  let liquid = '';
  mapObject(detail, 'detail', ({ source }) => {
    if (HAS_LIQUID.test(source)) liquid += source;
    return source;
  });

  if (READS_ANY_FIELD.test(liquid)) return (_name: string) => true;
  const answers = new Map<string, boolean>();
  return (name: string) => {
    if (!answers.has(name)) answers.set(name, liquid.includes(name.split('.', 1)[0] ?? ''));
    return answers.get(name) === true;
  };
});

type Visit = (template: Template) => string;

function mapObject(object: JsonObject, field: string, visit: Visit): JsonObject {
  const entries = Object.entries(object).map(([key, value]) => {
    const destination = DESTINATIONS.find(([pattern]) => pattern.test(key))?.[1] ?? 'text';
    return [key, mapValue(value, destination, `${field}.${key}`, visit)];
  });
  return Object.fromEntries(entries);
}

function mapValue(value: Json, destination: Destination, field: string, visit: Visit): Json {
  if (typeof value === 'string') return visit({ source: value, destination, field });
  if (isJsonObject(value)) return mapObject(value, field, visit);
  if (!Array.isArray(value)) return value;
  return value.map((item, index) => mapValue(item, destination, `${field}.${index}`, visit));
}
