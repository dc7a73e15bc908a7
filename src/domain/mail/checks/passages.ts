// A mail cut into the pieces that a check can point at.
import { effectiveDetail, type Vehicle } from '../../experience/vehicle.ts';
import { arrangementOf, everyPlaced } from '../arrangement.ts';
import type { Block } from '../block.ts';
import { blocksOf } from '../body.ts';
import { draw } from '../document.ts';
import { lookOf, type Surroundings } from '../source.ts';
import type { MailCheck } from './check.ts';

const TEXTS = ['subject', 'preheader', 'from', 'fromName', 'replyTo', 'text', 'html', 'mjml'];

export interface Passage {
  readonly source: string;
  readonly isMarkup: boolean;
  readonly audienceIds: readonly string[];
  readonly block?: Block;
  readonly id?: string;
  /** The name of its layout or snippet. */
  readonly part?: string;
}

export function passagesOf(catalog: Surroundings, vehicle: Vehicle): Passage[] {
  const detail = effectiveDetail(vehicle);
  const texts = TEXTS.flatMap((key) => {
    const source = detail[key];
    const isMarkup = key === 'html' || key === 'mjml';
    return typeof source === 'string' ? { source, isMarkup, audienceIds: [] } : [];
  });
  if (!blocksOf(vehicle)) return texts;

  const look = lookOf(catalog, vehicle);
  const blocks = everyPlaced(arrangementOf(catalog, vehicle))
    .filter(({ block }) => block.type !== 'columns')
    .map((placed) => ({ ...placed, source: draw(placed, look).mjml, isMarkup: true }));
  return [...texts, ...blocks];
}

export function at({ id, part }: Passage, check: MailCheck): MailCheck {
  const message = part ? `In "${part}": ${check.message}` : check.message;
  return { ...check, message, blockId: id };
}
