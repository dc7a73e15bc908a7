import { badInput, conflict } from '../common/refusal.ts';
import { type Catalog, type Kind, NOUNS } from './catalog.ts';
import type { Entity, NamingInput } from './entity.ts';
import { boundedText, LABEL_LENGTH_MAX } from './input.ts';
import { findAny } from './lookup.ts';

const SLUG_LENGTH_MAX = 100;
// Leaves room for a suffix.
const STEM_LENGTH_MAX = 80;
const SLUG = /^[a-z0-9_][a-z0-9_-]*$/;

const COPY = ' (copy)';

type Naming = Pick<Entity, 'name' | 'slug'>;

/** A long name is cut, so that the copy's stays within the limit. */
export function nameOfCopy({ name }: Pick<Entity, 'name'>): string {
  return name.slice(0, LABEL_LENGTH_MAX - COPY.length) + COPY;
}

/** The slug comes from the name, unless one is asked for. */
export function newNaming(catalog: Catalog, kind: Kind, input: NamingInput): Naming {
  const name = validName(input.name);
  const slug =
    input.slug == null ? freeSlug(catalog, kind, name) : claimSlug(catalog, kind, input.slug);
  return { name, slug };
}

/** A new name keeps the slug, which rules and scripts may refer to. */
export function changedNaming(
  catalog: Catalog,
  kind: Kind,
  entity: Entity,
  input: { readonly name?: string | null; readonly slug?: string | null },
): Naming {
  const name = input.name === undefined ? entity.name : validName(input.name ?? '');
  if (input.slug === undefined || input.slug === entity.slug) return { name, slug: entity.slug };

  return { name, slug: claimSlug(catalog, kind, input.slug ?? '') };
}

/** A deleted object's old slug, with a suffix if another has taken it. */
export function restoredSlug(catalog: Catalog, kind: Kind, { slug }: Entity): string {
  return findAny(catalog, kind, slug) ? freeSlug(catalog, kind, slug) : slug;
}

/** A slug like `text` that is no other object's slug or id, and not among `reserved`. */
export function freeSlug(
  catalog: Catalog,
  kind: Kind,
  text: string,
  reserved: Pick<ReadonlySet<string>, 'has'> = new Set(),
): string {
  const stem = slugify(text) || slugify(NOUNS[kind]);

  let slug = stem;
  for (let suffix = 2; reserved.has(slug) || findAny(catalog, kind, slug); suffix++) {
    slug = `${stem}_${suffix}`;
  }
  return slug;
}

function slugify(text: string): string {
  const unaccented = text.normalize('NFKD').replace(/\p{Mark}|['’]/gu, '');
  const words = unaccented.toLowerCase().match(/[a-z0-9]+/g) ?? [];
  return words.join('_').slice(0, STEM_LENGTH_MAX);
}

function claimSlug(catalog: Catalog, kind: Kind, slug: string): string {
  if (slug.length > SLUG_LENGTH_MAX || !SLUG.test(slug)) {
    throw badInput(
      'slug',
      `A slug is 1 to ${SLUG_LENGTH_MAX} lower-case letters, digits, underscores or hyphens.`,
    );
  }

  const holder = findAny(catalog, kind, slug);
  if (holder) {
    throw conflict(`The slug "${slug}" is taken by ${NOUNS[kind]} "${holder.name}".`, 'slug');
  }
  return slug;
}

function validName(text: string): string {
  const name = boundedText('name', text, LABEL_LENGTH_MAX);
  if (name === null) throw badInput('name', 'The name cannot be empty.');
  return name;
}
