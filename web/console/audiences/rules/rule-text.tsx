import { LISTS } from '../../../../src/domain/audience/fixed-list.ts';
import { useData } from '../../api/data.ts';
import { graphql } from '../../api/graphql.ts';
import { holdsSkus } from '../../format/field-names.ts';
import type { Rule } from './definition.ts';
import { DidText } from './did-text.tsx';
import { skusIn, useProductNames, withProductNames } from './product-names.ts';
import classes from './rules.module.css';
import { OPERATOR_WORDS, placeWords, qualifierWords, valueWords } from './words.ts';

const ON_A_LIST = 'Was behind a number in a report when this list was made';

const AudienceName = graphql(`query AudienceName($id: ID!) { audience(id: $id) { name } }`);

/** A rule as a sentence. */
export function RuleText({ rule }: { rule: Rule }) {
  if (rule.did) return <DidText did={rule.did} />;
  if (rule.field === LISTS) return <span className={classes.sentence}>{ON_A_LIST}</span>;
  if (rule.audience) return <Membership id={rule.audience} />;
  return holdsSkus(rule.field) ? <AboutProducts rule={rule} /> : <Condition rule={rule} />;
}

function AboutProducts({ rule }: { rule: Rule }) {
  return <Condition rule={withProductNames(rule, useProductNames(skusIn(rule)))} />;
}

function Condition({ rule }: { rule: Rule }) {
  const value = valueWords(rule);

  return (
    <span className={classes.sentence}>
      <b>{placeWords(rule)}</b> {rule.operator && OPERATOR_WORDS[rule.operator]}{' '}
      {value && <span className={classes.value}>{value}</span>} {qualifierWords(rule)}
    </span>
  );
}

function Membership({ id }: { id: string }) {
  const { data } = useData(AudienceName, { id });
  const name = data ? (data.audience?.name ?? 'a deleted audience') : '…';

  return (
    <span className={classes.sentence}>
      <b>Member</b> of <span className={classes.value}>{name}</span>
    </span>
  );
}
