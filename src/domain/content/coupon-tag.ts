// `{% coupon 'slug' %}`. It takes nothing: whoever renders a real message supplies the codes.
import {
  type Context,
  type Emitter,
  type Liquid,
  Tag,
  type TagToken,
  type Template,
  type TopLevelToken,
  toValueSync,
} from 'liquidjs';
import type { Scope } from './scope.ts';

export const SAMPLE_CODE = 'SAMPLE-CODE';

/** A symbol, which no template, field or call's data can name. */
const CODE_OF = Symbol('codeOf');

type CodeOf = (slug: string) => string;

/** Variables under which the tag gives these codes. Without them, it gives the sample. */
export function couponVariables(codeOf: CodeOf): Scope {
  return { [CODE_OF]: codeOf };
}

export class CouponTag extends Tag {
  readonly slug: string;

  constructor(token: TagToken, rest: TopLevelToken[], liquid: Liquid) {
    super(token, rest, liquid);
    // Never a variable, so that a publish knows each pool that a message may need.
    const [, , slug] = /^(['"])([^'"]*)\1$/.exec(token.args.trim()) ?? [];
    if (slug === undefined) {
      throw new Error("coupon takes a pool's slug in quotes, as in {% coupon 'welcome' %}");
    }
    this.slug = slug;
  }

  render(context: Context, emitter: Emitter): void {
    const codeOf = (context.environments as { [CODE_OF]?: CodeOf })[CODE_OF];
    const code = codeOf?.(this.slug) ?? SAMPLE_CODE;
    emitter.write(this.liquid.options.outputEscape?.call({ context }, code));
  }
}

/** The slugs that parsed templates name, in every branch. */
export function slugsOfTags(templates: readonly Template[]): string[] {
  return templates.flatMap((template) => {
    if (template instanceof CouponTag) return template.slug;
    return template.children ? slugsOfTags(toValueSync(template.children(false, true))) : [];
  });
}
