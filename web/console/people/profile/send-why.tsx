import { graphql, type ResultOf } from '../../api/graphql.ts';
import { formatDateTime } from '../../format/dates.ts';
import { humanize } from '../../format/words.ts';
import { Facts } from '../../ui/facts.tsx';
import { activityTitle } from '../activity.ts';
import { ExperienceLinks } from './experience-links.tsx';
import { Reasons } from './reasons.tsx';

export const SendStory = graphql(`
  fragment SendStory on Send {
    status code queuedAt dueAt endedAt grounds reason reply address subject
    coupons { code }
    trigger { cause eventType }
    experience { id name journey { id } }
  }
`);

type Send = ResultOf<typeof SendStory>;

const CAUSES = {
  PRODUCT: 'A product that they wanted came back in stock, or dropped in price.',
  BROADCAST: 'They were in the audience of a broadcast when it began.',
  CALL: 'A call to the API asked for it.',
  DELIVERY: 'They got another experience, which this one follows.',
  EDIT: 'A change to an audience or a campaign put them in its target.',
  EVENT: 'An event put them in its target.',
  OPENING: 'They were in its target when it went live.',
  TIME: 'The passing of time put them in its target.',
  UNDO: 'The undo of an import put them in its target.',
};

function triggerInWords({ cause, eventType: type }: Send['trigger']): string {
  if (cause !== 'EVENT' || !type) return CAUSES[cause];
  return `The event “${activityTitle({ type, name: type })}” put them in its target.`;
}

/** A message's whole story, whichever of its steps was opened. */
export function SendWhy({ send }: { send: Send }) {
  const { experience, trigger, grounds, status, queuedAt, dueAt, endedAt } = send;
  const links = <ExperienceLinks experience={experience} asOf={endedAt ?? queuedAt} />;
  // A journey's message has no target: its grounds name the run.
  const reasons = experience.journey ? grounds : [triggerInWords(trigger), ...grounds];
  const why = <Reasons reasons={reasons} />;

  return (
    <Facts
      facts={[
        ['Experience', links],
        ['Why', why],
        ['Status now', [humanize(status), send.reason].filter(Boolean).join('. ')],
        ['Due', status === 'WAITING' && send.code !== 'TEST' && formatDateTime(dueAt)],
        ['To', send.address],
        ['Subject', send.subject],
        ['Coupon', send.coupons.map(({ code }) => code).join(', ')],
        ["Provider's answer", send.reply],
      ]}
    />
  );
}
