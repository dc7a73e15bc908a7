import { memoized } from '../catalog/memo.ts';
import { isJsonObject, type Json, type JsonObject } from '../common/json.ts';
import type { Destination } from './escape.ts';
import { liquidIn } from './pieces.ts';
import {
  checkTemplate,
  couponSlugsOf,
  prepareTemplate,
  type RenderContext,
  type Template,
} from './template.ts';

/** A string's key says where it lands. Any other key is plain text. */
const DESTINATIONS: readonly (readonly [RegExp, Destination])[] = [
  [/^html$|Html$|_html$/, 'html'],
  [/^(url|href|link|icon|image)$|Url$|_url$/, 'url'],
  [/^(subject|preheader|from|fromName|replyTo)$/, 'header'],
  [/^json$|Json$|_json$/, 'json'],
];

type Fill<Value> = (context: RenderContext) => Value;
type Prepare = (template: Template) => Fill<string>;

/** Refuses a detail that holds a broken template, naming it as in `detail.buttons.0.url`. */
export function checkDetailTemplates(detail: JsonObject, field = 'detail'): void {
  for (const template of templatesIn(detail, field)) checkTemplate(template);
}

const rendererOf = memoized((detail: JsonObject) =>
  prepareObject(detail, 'detail', prepareTemplate),
);

/** Renders each string by itself, so that no value can change the shape of the JSON around it. */
export function renderDetail(detail: JsonObject, context: RenderContext): JsonObject {
  return rendererOf(detail)(context);
}

/** What lets Liquid reach a field without spelling its name: the whole profile, or a made-up name. */
const READS_ANY_FIELD = /profile|\[|_exp/;

/** Tells the fields that a detail's templates may read, so that no others are worked out. */
export const mayReadIn = memoized((detail: JsonObject) => {
  const liquid = liquidOf(detail);

  if (READS_ANY_FIELD.test(liquid)) return (_name: string) => true;
  const answers = new Map<string, boolean>();
  return (name: string) => {
    if (!answers.has(name)) answers.set(name, liquid.includes(name.split('.', 1)[0] ?? ''));
    return answers.get(name) === true;
  };
});

/** The pools that its `{% coupon %}` tags name. */
export const couponSlugsIn = memoized((detail: JsonObject): readonly string[] => [
  ...new Set(templatesIn(detail, 'detail').flatMap(couponSlugsOf)),
]);

/** Whether a tag of Liquid in the detail has this word. */
export function namesInLiquid(detail: JsonObject, word: string): boolean {
  return liquidOf(detail)
    .split(/[^\w-]+/)
    .includes(word);
}

const liquidOf = memoized((detail: JsonObject) =>
  templatesIn(detail, 'detail')
    .flatMap(({ source }) => liquidIn(source).map(({ text }) => text))
    .join(''),
);

function templatesIn(detail: JsonObject, field: string): Template[] {
  const templates: Template[] = [];
  prepareObject(detail, field, (template) => {
    templates.push(template);
    return () => template.source;
  });
  return templates;
}

function prepareObject(object: JsonObject, field: string, prepare: Prepare): Fill<JsonObject> {
  const parts = Object.entries(object).map(([key, value]) => {
    const destination = DESTINATIONS.find(([pattern]) => pattern.test(key))?.[1] ?? 'text';
    return {
      key,
      fill: prepareValue(value, destination, field ? `${field}.${key}` : key, prepare),
    };
  });
  return (context) => Object.fromEntries(parts.map(({ key, fill }) => [key, fill(context)]));
}

function prepareValue(
  value: Json,
  destination: Destination,
  field: string,
  prepare: Prepare,
): Fill<Json> {
  if (typeof value === 'string') return prepare({ source: value, destination, field });
  if (isJsonObject(value)) return prepareObject(value, field, prepare);
  if (!Array.isArray(value)) return () => value;

  const items = value.map((item, n) => prepareValue(item, destination, `${field}.${n}`, prepare));
  return (context) => items.map((fill) => fill(context));
}
