// Teaches a Liquid to remember what a template has already done to a value.
import { CaptureTag, type Context, Drop, type Liquid } from 'liquidjs';
import { ESCAPES } from './escape.ts';
import { Insertion, Output, type Prose } from './output.ts';

const ENCODERS = ['url_encode', 'cgi_escape', 'uri_escape'];
const ESCAPERS = ['escape', 'escape_once'];

/** To Liquid's tags and operators, a marked text is the text itself. */
class Marked extends Drop {
  readonly size: number;

  constructor(private readonly text: string) {
    super();
    this.size = text.length;
  }

  override valueOf(): string {
    return this.text;
  }
}

/** Percent-encoded, or made from a text that was. */
class Encoded extends Marked {}

class Escaped extends Marked {
  constructor(
    html: string,
    readonly original: unknown,
  ) {
    super(html);
  }
}

export function insertionOf(
  value: unknown,
  destination: Prose,
  textOf: (value: unknown) => string,
): Insertion {
  const original = value instanceof Escaped ? value.original : value;
  const text = textOf(original);
  const escaped = value instanceof Escaped ? value.valueOf() : ESCAPES[destination](text);
  return new Insertion(text, escaped, original instanceof Encoded);
}

function captureTagFor(destination: Prose) {
  return class extends CaptureTag {
    override *render(context: Context): Generator<unknown, void, string> {
      const output = new Output(destination);
      yield this.liquid.renderer.renderTemplates(this.templates, context, output);
      const captured = output.hasEncodedValue ? new Encoded(output.buffer) : output.buffer;
      Object.assign(context.bottom(), { [this.variable]: captured });
    }
  };
}

export function markEncodedValues(liquid: Liquid, destination: Prose): void {
  liquid.registerTag('capture', captureTagFor(destination));

  for (const [name, filter] of Object.entries(liquid.filters)) {
    if (name === 'raw') continue;
    const handler = typeof filter === 'function' ? filter : filter.handler;

    liquid.registerFilter(name, function (value: unknown, ...rest: unknown[]) {
      const result = handler.call(this, unmarked(value), ...rest.map(unmarked));
      if (typeof result !== 'string' || name === 'url_decode') return result;
      if (ESCAPERS.includes(name)) return new Escaped(result, value);

      // Left as it is, an apostrophe would be escaped twice on its way through a `capture`.
      if (ENCODERS.includes(name)) return new Encoded(result.replaceAll("'", '%27'));
      return [value, ...rest].some((each) => each instanceof Encoded)
        ? new Encoded(result)
        : result;
    });
  }
}

function unmarked(value: unknown): unknown {
  return value instanceof Marked ? value.valueOf() : value;
}
