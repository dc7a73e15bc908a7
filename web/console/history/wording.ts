import { cronInWords } from '../broadcasts/recurrence.ts';
import { PROGRESSIONS } from '../campaigns/campaign.ts';
import { TACTICS } from '../experiences/summary.ts';
import { formatSeconds } from '../format/dates.ts';
import { formatPercent } from '../format/numbers.ts';
import { formatValue, isRecord } from '../format/values.ts';
import { humanize } from '../format/words.ts';
import { matchInWords } from '../reports/words.ts';
import { ROLE_NAMES } from '../session/roles.tsx';
import { JOURNEY_FIELD_NAMES, journeyValueInWords } from './journey-words.ts';
import { blockLines, isBlocks, MAIL_FIELD_NAMES } from './mail-words.ts';
import { isSegmentId } from './names.ts';

export const KINDS = {
  audience: 'Audiences',
  campaign: 'Campaigns',
  stage: 'Stages',
  experience: 'Experiences',
  broadcast: 'Broadcasts',
  journey: 'Journeys',
  prioritization: 'Priorities',
  template: 'Templates',
  'mail part': 'Layouts and snippets',
  topic: 'Topics',
  report: 'Reports',
  person: 'Edits and splits of people',
  download: 'Downloads of personal data',
  erasure: 'Erasures',
  import: 'Imports',
  picture: 'Pictures',
  'coupon pool': 'Coupon pools',
  'coupon codes': 'Coupon codes',
  'computed field': 'Computed fields',
  'product feed': 'Product feeds',
  'database source': 'Database sources',
  'warehouse export': 'Warehouse exports',
  connection: 'Connections',
  export: 'Exports',
  approval: 'Approvals',
  team: 'Users and single sign-on',
  key: 'Keys',
  settings: 'Settings',
};

const VERBS: Readonly<Record<string, string>> = {
  SegmentGenerated: 'Worked out the segment',
  ApprovalRequested: 'Asked for approval of',
  ApprovalGranted: 'Approved',
  ApprovalDeclined: 'Declined',
  ApprovalClosed: 'Closed the request for approval of',
  PriorityChanged: 'Changed',
  IdentitySecretRotated: 'Replaced the identity secret',
  SettingsUpdated: 'Changed the settings',
  SendingResumed: 'Resumed sending after a restore',
  ExportResyncRequested: 'Sent everyone again in the export',
  ExportRetryRequested: 'Retried the refused in the export',
  BroadcastEnded: 'Had nothing more to send for the broadcast',
  MailPartCreated: 'Created the layout or snippet',
  MailPartUpdated: 'Changed the layout or snippet',
  MailPartDeleted: 'Deleted the layout or snippet',
  JourneyUpdated: 'Changed the draft of the journey',
  AudienceExpiryBlocked: 'Could not expire the audience',
};

/** `AudienceCreated` is "Created the audience". */
export function actionOf(type: string, kind: string): string {
  const verb = type.match(/[A-Z][a-z]+$/)?.[0] ?? type;
  return VERBS[type] ?? `${verb === 'Updated' ? 'Changed' : verb} the ${kind}`;
}

const FIELD_NAMES: Readonly<Record<string, string>> = {
  ...JOURNEY_FIELD_NAMES,
  ...MAIL_FIELD_NAMES,
  filter: 'Definition',
  entries: 'Weights',
  personalization: 'Websites may use it',
  progression: 'How people move',
  optOutChannel: 'Leaves out opt-outs of',
  experienceIds: 'Variants',
  origin: 'Set off by',
  optIn: 'Only for those who said yes',
  pageLanguages: 'Texts of the preference page',
  isConfirmation: 'Confirms sign-ups',
  warnWhenLeft: 'Codes left at which it warns',
  'schedule.at': 'Time',
  'schedule.cron': 'Repeats',
  'schedule.localTime': "At each person's local time",
  'test.percent': 'Share of the test',
  'test.seconds': 'Wait of the test',
  'test.by': 'Winner by',
  'unopenedOf.broadcastId': 'For those who did not open',
  'unopenedOf.scheduledAt': 'Which went out on',
  'selfPause.cause': 'Paused itself for',
  'selfPause.count': 'How many',
  'selfPause.sent': 'Of mails sent',
  'selfPause.limitPercent': 'Percentage allowed',
  'broadcastGuard.bouncePercent': 'Percentage of bounces that pauses a broadcast',
  'broadcastGuard.complaintPercent': 'Percentage of complaints that pauses a broadcast',
  'broadcastGuard.minimumMails': 'Mails before a broadcast may pause',
  'range.last': 'Looks back',
  'range.unit': 'Looks back in',
  warmUpFrom: "Warm-up's first daily limit",
  overdueCutoffAt: 'Skips what fell due up to',
};

/** A template holds the fields of a campaign or an experience. */
const outOfTemplate = (path: string) => path.replace(/^blueprint\.(input\.)?/, '');

export function fieldName(fullPath: string): string {
  const path = outOfTemplate(fullPath);
  const bare = path
    .replace(/^question\.\w+\.(match\.)?/, '')
    .replace(/^vehicle\.(detail(Override)?\.)?/, '')
    .replace(/Id(s?)$/, '$1');
  return FIELD_NAMES[path] ?? MAIL_FIELD_NAMES[bare] ?? humanize(bare);
}

/** Bookkeeping that says nothing to a reader. */
export const UNTOLD_FIELDS =
  /^(position|generation|resyncGeneration|kind|hash|hint|subjectKind|subjectId|versions(\..*)?|secretNames|resumedRestoreId|ownerId|parentId|formerStageId|formerWeight|variantSet|activeSince|deletedWithCampaign|(deleted|ended|detached|firstPublished|published)At|vehicle\.(mode|channel))$/;

const CONSTANT_NAMES: Readonly<Record<string, string>> = {
  ...ROLE_NAMES,
  ...TACTICS,
  AUDIENCE: 'Being in its audience',
  BROADCAST: 'A broadcast',
  CALL: 'A call to the API',
  JOURNEY: 'A journey',
  AFTER_EXIT: 'After a run has ended',
  ...Object.fromEntries(Object.entries(PROGRESSIONS).map(([value, { label }]) => [value, label])),
};

/** A constant of the API, as the console's other screens name it. */
export const constantName = (constant: string) => CONSTANT_NAMES[constant] ?? humanize(constant);

interface TemplateStage {
  readonly name: string;
  readonly experiences?: readonly { readonly name: string }[];
}

function stageInWords({ name, experiences }: TemplateStage): string {
  return `${name}: ${experiences?.map((each) => each.name).join(', ') || 'no experiences'}`;
}

export function valueInWords(
  fullPath: string,
  value: unknown,
  nameOf: (id: string) => string,
): string {
  const path = outOfTemplate(fullPath);
  const ofJourney = journeyValueInWords(path, value);
  if (ofJourney !== undefined) return ofJourney;
  if (isBlocks(path) && Array.isArray(value)) return blockLines(value, nameOf).join('\n');
  if (path === 'slug' && isSegmentId(String(value))) return '';
  if (path === 'schedule.cron' && typeof value === 'string') return cronInWords(value);
  if (path === 'test.percent' && typeof value === 'number') return formatPercent(value / 100);
  if (path === 'test.seconds' && typeof value === 'number') return formatSeconds(value);
  if (path === 'question.funnel.steps' && Array.isArray(value))
    return value.map(matchInWords).join('\n');
  if (/^(range\.unit|question\.\w+\.(measure|interval))$/.test(path) && typeof value === 'string')
    return humanize(value);
  if (path === 'stages' && Array.isArray(value)) return value.map(stageInWords).join('\n');
  if (path === 'pageLanguages' && Array.isArray(value)) {
    const lines = value.flatMap(({ language, texts }) =>
      Object.values(texts).map((text) => `${language}: ${text}`),
    );
    return lines.join('\n');
  }
  if (path === 'entries' && Array.isArray(value)) {
    const weights = value
      .filter(isRecord)
      .map(({ id, weight }) => `${nameOf(String(id))}: ${weight}`);
    return weights.join('\n');
  }

  const isConstant =
    /^((lookalike\.)?status|state|origin|test\.by|selfPause\.cause|kind|progression|recipients|reentry|purpose|role|brand\.font|vehicle\.tactic)$/.test(
      path,
    );
  const text = formatValue(value, isConstant ? constantName : nameOf);
  return path === 'filter' ? text.replace(/^FILTER /, '') : text;
}
