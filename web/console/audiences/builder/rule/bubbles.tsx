import { hierarchy, pack } from 'd3-hierarchy';
import { formatPeople } from '../../../format/numbers.ts';
import type { Literal } from './draft.ts';
import classes from './rule.module.css';

export interface Choice {
  readonly value: Literal;
  readonly label: string;
  readonly count: number;
  readonly isPicked: boolean;
}

interface Node {
  readonly choice?: Choice;
  readonly children?: Node[];
}

const SIDE = 240;
const BUBBLES_MAX = 15;
const LABELLED_RADIUS = 14;

/** Addresses start alike, and a bubble has room for a few letters. */
const shortLabel = (label: string) => label.replace(/^(https?:)?\/.*\/(?=.)/, '');

interface BubblesProps {
  choices: readonly Choice[];
  onPick(value: Literal): void;
}

/** A bubble's area is its number of people. The table beside it serves keyboards and readers. */
export function Bubbles({ choices, onPick }: BubblesProps) {
  const children = choices.slice(0, BUBBLES_MAX).map((choice) => ({ choice }));
  const tree = hierarchy<Node>({ children }).sum(({ choice }) => choice?.count ?? 0);
  const bubbles = pack<Node>().size([SIDE, SIDE]).padding(3)(tree).leaves();

  return (
    <div className={classes.bubbles} style={{ width: SIDE, height: SIDE }} aria-hidden>
      {bubbles.map(
        ({ x, y, r, data: { choice } }) =>
          choice && (
            <button
              key={JSON.stringify(choice.value)}
              type="button"
              tabIndex={-1}
              title={`${choice.label}: ${formatPeople(choice.count)}`}
              data-picked={choice.isPicked}
              style={{ left: x - r, top: y - r, width: 2 * r, height: 2 * r }}
              onClick={() => onPick(choice.value)}
            >
              {r >= LABELLED_RADIUS && shortLabel(choice.label)}
            </button>
          ),
      )}
    </div>
  );
}
