// What a marketer should know before a mail goes out.
import type { Catalog } from '../../domain/catalog/catalog.ts';
import { find } from '../../domain/catalog/lookup.ts';
import { Refusal } from '../../domain/common/refusal.ts';
import { checkDetailTemplates } from '../../domain/content/detail.ts';
import { checkPoolsExist } from '../../domain/coupon/usage.ts';
import type { Experience } from '../../domain/experience/experience.ts';
import { isInUse } from '../../domain/experience/on-demand.ts';
import { effectiveDetail, type Vehicle } from '../../domain/experience/vehicle.ts';
import { checkArrangementFits } from '../../domain/mail/arrangement.ts';
import { bodyKindOf, isOwnMail } from '../../domain/mail/body.ts';
import { inOrder, type MailCheck } from '../../domain/mail/checks/check.ts';
import { CART_FIELD, type Gap, gapsIn } from '../../domain/mail/checks/field-checks.ts';
import { checkIsClosed, missingPictures } from '../../domain/mail/checks/markup-checks.ts';
import { at, passagesOf } from '../../domain/mail/checks/passages.ts';
import { checksOfWritten } from '../../domain/mail/checks/written.ts';
import { sourceDetail } from '../../domain/mail/source.ts';
import { BUILT_IN_FIELDS } from '../../domain/profile/fields.ts';
import { emptyProfile } from '../../domain/profile/profile.ts';
import { STANDARD_FIELDS } from '../../domain/profile/traits.ts';
import type { Rule } from '../../domain/rules/rule.ts';
import { allOf } from '../../domain/rules/walk.ts';
import type { Caller } from '../access/permissions.ts';
import type { ContentDeps } from '../decisions/content.ts';
import { newId } from '../ids.ts';
import type { Basics, Reads, Uses } from '../services.ts';
import { rowsMatching, targetOf } from '../triggers/reach.ts';
import { membersOf, type Occasion, occasionOf } from './occasion.ts';
import { renderMail, unsaved } from './render.ts';
import { mailTemplate } from './template.ts';

export type CheckDeps = ContentDeps &
  Uses<'hashKey'> &
  Reads<'membership' | 'pictures' | 'profiles' | 'selection'>;

/** Gmail shows this much of a mail's HTML, and a link to the rest. */
const GMAIL_KB = 102;
/** As long as a real one, since it is in each tracked link. */
const SAMPLE_PROFILE_ID = 'x'.repeat(32);

function fieldNamesOf({ models }: Reads<'profiles'>): string[] {
  const { fields } = models.profiles;
  return [
    ...STANDARD_FIELDS,
    ...BUILT_IN_FIELDS.keys(),
    ...fields.computedNames(),
    ...fields.topics().keys(),
    ...fields.seen.keys(),
  ];
}

/** Refuses a mail that could be made for nobody. */
export async function checkCompiles(app: Uses<'publicUrl'>, catalog: Catalog, vehicle: Vehicle) {
  const detail = effectiveDetail(vehicle);
  checkDetailTemplates(detail);
  checkArrangementFits(catalog, vehicle);
  const kind = bodyKindOf(detail);
  const template = await mailTemplate(sourceDetail(catalog, vehicle), kind, app.publicUrl);
  checkDetailTemplates(template);

  for (const passage of passagesOf(catalog, vehicle)) checkIsClosed(passage, `detail.${kind}`);
}

function writtenChecks(app: Reads<'profiles'>, catalog: Catalog, occasion: Occasion) {
  const vocabulary = { ...occasion, fieldNames: fieldNamesOf(app) };
  return inOrder(checksOfWritten(catalog, occasion.vehicle, vocabulary));
}

/** The errors that a change gives a mail in use. One that it had already was confirmed then. */
export function newErrorsOf(app: Basics & Reads<'profiles'>, next: Catalog, mail: Experience) {
  const errorsIn = (catalog: Catalog, version: Experience | undefined) =>
    version && isOwnMail(version.vehicle) && isInUse(catalog, version)
      ? writtenChecks(app, catalog, occasionOf(catalog, version))
          .filter(({ severity }) => severity === 'ERROR')
          .map(({ message }) => message)
      : [];
  const known = errorsIn(app.catalog, app.catalog.experiences.get(mail.id));
  return [...new Set(errorsIn(next, mail))].filter((message) => !known.includes(message));
}

export async function checksOfExperience(app: CheckDeps, caller: Caller, experience: Experience) {
  const occasion = occasionOf(app.read(caller), experience);
  const hasTarget =
    experience.origin === 'AUDIENCE' && find(app.catalog, 'experiences', experience.id);
  const recipients =
    hasTarget && isOwnMail(experience.vehicle)
      ? targetOf(app, caller, experience.id).rule
      : occasion.recipients;
  return checksOf(app, caller, { ...occasion, recipients });
}

export async function checksOf(
  app: CheckDeps,
  caller: Caller,
  occasion: Occasion,
): Promise<MailCheck[]> {
  const catalog = app.read(caller);
  const { vehicle, variables, recipients } = occasion;
  if (!isOwnMail(vehicle)) return [];

  const checks = writtenChecks(app, catalog, occasion);
  try {
    await checkCompiles(app, catalog, vehicle);
    checkPoolsExist(catalog, { vehicle });
    checks.push(...(await sizeChecks(app, occasion)));
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    checks.unshift({ code: 'CANNOT_RENDER', severity: 'ERROR', message: error.message });
  }

  const passages = passagesOf(catalog, vehicle);
  const exists = (id: string) => app.models.pictures.get(id) !== undefined;
  checks.push(...passages.flatMap((passage) => missingPictures(passage, exists)));

  if (!recipients) return inOrder(checks);

  for (const gap of gapsIn(passages, { variables, fieldNames: fieldNamesOf(app) })) {
    checks.push(...(await missingValue(app, gap, recipients)));
  }
  return inOrder(checks);
}

async function missingValue(
  app: CheckDeps,
  { field, passage }: Gap,
  recipients: Rule,
): Promise<MailCheck[]> {
  if (BUILT_IN_FIELDS.get(field)?.zeroWhenAbsent) return [];
  const has = (name: string): Rule => ({ type: 'condition', field: name, operator: 'EXISTS' });
  const readers = [recipients, membersOf(...passage.audienceIds), has('email')];

  const count = (await rowsMatching(app, allOf([...readers, { type: 'not', rule: has(field) }])))
    .length;
  if (count === 0) return [];
  const all = (await rowsMatching(app, allOf(readers))).length;
  const share = `${count.toLocaleString('en')} of the ${all.toLocaleString('en')} who could get this`;
  const finding =
    field === CART_FIELD
      ? ({ code: 'NO_CART', message: `The cart is empty for ${share}.` } as const)
      : ({
          code: 'MISSING_VALUE',
          message: `"${field}" is missing for ${share}, and has no fallback.`,
        } as const);
  return [at(passage, { ...finding, severity: 'WARNING', count })];
}

/** With its tracked links, every audience's blocks, and samples for the lists. */
async function sizeChecks(
  app: CheckDeps,
  { vehicle, isMarketing }: Occasion,
): Promise<MailCheck[]> {
  const person = app.models.membership.plan.person(emptyProfile(-1, 'test'), app.clock.now());
  const { hashKey: key, publicUrl } = app;
  const links = { key, publicUrl, profileId: SAMPLE_PROFILE_ID, messageId: newId() };
  const { content } = await renderMail(app, { person, wording: person }, unsaved(vehicle), {
    links: isMarketing ? links : undefined,
    counts: 'opens and clicks',
    isEditing: true,
    showsEveryBlock: true,
  });

  const kilobytes = Math.ceil(Buffer.byteLength(String(content.html ?? '')) / 1024);
  if (kilobytes <= GMAIL_KB) return [];
  const message =
    `Its HTML comes to about ${kilobytes} KB. Gmail cuts a mail off at ${GMAIL_KB} KB, ` +
    'and hides the rest behind a link.';
  return [{ code: 'CLIPPED', severity: 'WARNING', message }];
}
