import { Ctx, Mutation, Query, Resolver } from 'type-graphql';
import type { Catalog } from '../../domain/catalog/catalog.ts';
import { setPageTexts, usualTexts } from '../../domain/consent/page-texts.ts';
import { linkUrl } from '../../domain/content/tracking.ts';
import type { GraphqlContext } from '../common/context.ts';
import { arg, expectedVersionArg, field, inputType, objectType } from '../common/decorators.ts';

const TEXT = 'One text of the preference and confirmation pages.';
const LANGUAGE = 'A code such as `de` or `pt-BR`.';

@objectType('PageText', TEXT)
@inputType('PageTextInput', TEXT)
class PageTextType {
  @field(() => String, 'Which text it is.')
  key!: string;

  @field(() => String, 'Plain text. It keeps any name in braces that the English has.')
  text!: string;
}

@objectType('PageLanguage', 'What an admin has written in one language.')
class PageLanguageType {
  @field(() => String, LANGUAGE)
  language!: string;

  @field(() => [PageTextType], 'Any other text shows in English.')
  texts!: PageTextType[];
}

@objectType('PreferencePage', "The page behind each marketing mail's unsubscribe link.")
class PreferencePageType {
  @field(() => [PageTextType], "Every text as it is built in, and the topics' own.")
  usualTexts!: PageTextType[];

  @field(() => [PageLanguageType], 'The languages that have texts. `en` changes the English.')
  languages!: PageLanguageType[];

  @field(() => String, 'The page for nobody. Add `?language=de` to see it in another language.')
  previewUrl!: string;
}

function pageOf({ app }: GraphqlContext, catalog: Catalog): PreferencePageType {
  const listed = (texts: Iterable<[string, string]>) =>
    [...texts].map(([key, text]) => ({ key, text }));
  const nobody = { key: app.hashKey, publicUrl: app.publicUrl, profileId: '', messageId: '' };
  return {
    usualTexts: listed(usualTexts(catalog)),
    languages: catalog.settings.pageLanguages.map(({ language, texts }) => ({
      language,
      texts: listed(Object.entries(texts)),
    })),
    previewUrl: linkUrl(nobody, { kind: 'unsubscribe' }),
  };
}

@Resolver()
export class PreferencePageResolver {
  @Query(() => PreferencePageType, { description: 'The texts of the preference page.' })
  preferencePage(@Ctx() context: GraphqlContext) {
    return pageOf(context, context.app.read(context.caller));
  }

  @Mutation(() => PreferencePageType, {
    description: "Replaces one language's texts. With none, the language goes. Needs ADMIN.",
  })
  async setPageTexts(
    @Ctx() context: GraphqlContext,
    @arg('language', () => String, LANGUAGE) language: string,
    @arg('texts', () => [PageTextType], 'An empty text is left out.') texts: PageTextType[],
    @expectedVersionArg() expectedVersion?: number | null,
  ) {
    const command = setPageTexts(language, texts, expectedVersion);
    const { catalog } = await context.app.change(context.caller, command, 'administer');
    return pageOf(context, catalog);
  }
}
