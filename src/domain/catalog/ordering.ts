import { badInput } from '../common/refusal.ts';
import type { Entity, Fact } from './entity.ts';

interface Positioned extends Entity {
  readonly position: number;
}

export function nextPosition(siblings: readonly Positioned[]): number {
  return (siblings.at(-1)?.position ?? -1) + 1;
}

/** Puts `siblings` in the order of `ids`, which has to name each of them once. */
export function reorderEvents<Type extends string>(
  type: Type,
  siblings: readonly Positioned[],
  ids: readonly string[],
): Fact<Type, { position: number }>[] {
  const ordered = ids.map((id) => {
    const sibling = siblings.find((candidate) => candidate.id === id || candidate.slug === id);
    if (!sibling) throw badInput('ids', `"${id}" is not among those to be ordered.`);
    return sibling;
  });

  const missing = siblings.find((sibling) => !ordered.includes(sibling));
  if (missing) throw badInput('ids', `The new order leaves out "${missing.name}".`);
  if (ordered.length > siblings.length) throw badInput('ids', 'The new order has a repeat.');
  if (ordered.every((sibling, index) => sibling === siblings[index])) return [];

  return ordered.flatMap(({ id, position }, index) =>
    position === index ? [] : [{ type, subject: id, data: { position: index } }],
  );
}
