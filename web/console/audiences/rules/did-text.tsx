import type { Did } from './did.ts';
import { useDidPhrases } from './did-words.ts';
import classes from './rules.module.css';

export function DidText({ did }: { did: Did }) {
  const phrases = useDidPhrases([did])(did);

  return (
    <span className={classes.sentence}>
      {phrases.map(({ text, look }, index) => {
        const Tag = look === 'verb' ? 'b' : 'span';
        return (
          // biome-ignore lint/suspicious/noArrayIndexKey: a phrase is known only by its place.
          <Tag key={index} className={look === 'value' ? classes.value : undefined}>
            {text}
          </Tag>
        );
      })}
    </span>
  );
}
