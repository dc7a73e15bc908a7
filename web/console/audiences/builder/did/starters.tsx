// The ways into a rule on what people did, which a search of the fields finds too.
import { Activity, Eye, Mail, MailOpen, MousePointerClick, Route, ShoppingBag } from 'lucide-react';
import { SKU_PATH } from '../../../events/event-filter.ts';
import { useSeenEvents } from '../../../events/seen.ts';
import { standardWords } from '../../../events/words.ts';
import { countOf } from '../../../format/numbers.ts';
import { OPEN_RUN, RUN } from '../../rules/did.ts';
import { ChoiceRow } from '../rule/choice-row.tsx';
import classes from '../rule/rule.module.css';
import { BLANK_DRAFT, type Draft, draftAbout } from './draft.ts';

const STARTERS = [
  {
    icon: Activity,
    title: 'Did or did not do something',
    detail: 'Any event, with conditions, a count, a period and what came after',
    words: 'activity behaviour behavior never times sequence',
    draft: BLANK_DRAFT,
  },
  {
    icon: ShoppingBag,
    title: 'Bought a product',
    detail: 'An order with a given product, or from a category',
    words: 'buy buyers purchased ordered products item sku',
    draft: draftAbout('purchase', { path: SKU_PATH }),
  },
  {
    icon: Eye,
    title: 'Viewed a product',
    detail: 'A page with a given product, or from a category',
    words: 'browsed visited products item sku',
    draft: draftAbout('view', { path: SKU_PATH }),
  },
  {
    icon: Mail,
    title: 'Received a message',
    detail: 'A given broadcast, journey or experience',
    words: 'got sent delivered email sms campaign newsletter',
    draft: draftAbout('delivered', { sender: '' }),
  },
  {
    icon: MailOpen,
    title: 'Opened a message',
    detail: 'Any mail, or a given one. Opens by machines do not count',
    words: 'read engaged email broadcast campaign newsletter',
    draft: draftAbout('open'),
  },
  {
    icon: MousePointerClick,
    title: 'Clicked a link',
    detail: 'Anywhere, or in a given message',
    words: 'clicks engaged email broadcast campaign newsletter',
    draft: draftAbout('click'),
  },
  {
    icon: Route,
    title: 'Is in a journey',
    detail: 'Entered it, and has not left yet',
    words: 'flow automation',
    draft: draftAbout(OPEN_RUN, { sender: '' }),
  },
  {
    icon: Route,
    title: 'Was in a journey',
    detail: 'Entered it, whether or not they have left',
    words: 'flow automation',
    draft: draftAbout(RUN, { sender: '' }),
  },
];

/** The starters, and then the events that people have had, as far as they fit a search. */
export function useStarters(search = '') {
  const seen = useSeenEvents()
    .map(({ name, count }) => ({
      icon: Activity,
      title: standardWords(name, 'past') ?? name,
      detail: `Seen ${countOf(count, 'time')}`,
      words: name,
      draft: draftAbout(name),
    }))
    .filter(({ title }) => STARTERS.every((starter) => starter.title !== title));

  return [...STARTERS, ...seen].filter(isFoundBy(search));
}

export function isFoundBy(search: string) {
  const terms = search.toLowerCase().split(/\s+/);
  return ({ title, words }: { title: string; words: string }) =>
    terms.every((term) => `${title} ${words}`.toLowerCase().includes(term));
}

interface StarterRowsProps {
  starters: ReturnType<typeof useStarters>;
  onPick(draft: Draft): void;
}

export function StarterRows({ starters, onPick }: StarterRowsProps) {
  return starters.map(({ icon, title, detail, words, draft }) => (
    <ChoiceRow
      key={`${title} ${words}`}
      {...{ icon, title, detail }}
      figure="Activity"
      onClick={() => onPick(draft)}
    />
  ));
}

export function StarterPicker({ onPick }: Pick<StarterRowsProps, 'onPick'>) {
  return (
    <div className={classes.choices}>
      <StarterRows starters={useStarters()} onPick={onPick} />
    </div>
  );
}
