import { type Brand, FONTS, type Font } from '../../domain/mail/brand.ts';
import { enumType, field, inputType, objectType, optionalField } from '../common/decorators.ts';

const FontEnum = enumType<Font>('MailFont', 'A font that mail programs have.', FONTS);

const ABOUT = {
  name: "Heads and signs each mail of blocks. Without one, the sender's name does.",
  logo: 'A web address, or the `path` of an uploaded picture.',
  url: 'The site that the logo leads to.',
  color: 'Of buttons and links, such as #1f4fd8.',
  backgroundColor: 'Of the page around the mail.',
  textColor: 'Of its words.',
  font: 'Of its words.',
  postalAddress: 'Stands in the footer.',
};

@objectType('Brand', 'How every mail of blocks looks.')
export class BrandType implements Brand {
  @optionalField(() => String, ABOUT.name)
  name!: string | null;

  @optionalField(() => String, ABOUT.logo)
  logo!: string | null;

  @optionalField(() => String, ABOUT.url)
  url!: string | null;

  @field(() => String, ABOUT.color)
  color!: string;

  @field(() => String, ABOUT.backgroundColor)
  backgroundColor!: string;

  @field(() => String, ABOUT.textColor)
  textColor!: string;

  @field(() => FontEnum, ABOUT.font)
  font!: Font;

  @optionalField(() => String, ABOUT.postalAddress)
  postalAddress!: string | null;
}

@inputType('BrandInput', 'An omitted part is unchanged; `null` restores its default.')
export class BrandInput {
  @optionalField(() => String, ABOUT.name)
  name?: string | null;

  @optionalField(() => String, ABOUT.logo)
  logo?: string | null;

  @optionalField(() => String, ABOUT.url)
  url?: string | null;

  @optionalField(() => String, ABOUT.color)
  color?: string | null;

  @optionalField(() => String, ABOUT.backgroundColor)
  backgroundColor?: string | null;

  @optionalField(() => String, ABOUT.textColor)
  textColor?: string | null;

  @optionalField(() => FontEnum, ABOUT.font)
  font?: Font | null;

  @optionalField(() => String, ABOUT.postalAddress)
  postalAddress?: string | null;
}
