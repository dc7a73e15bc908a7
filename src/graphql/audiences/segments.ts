import type { Entity } from '../../domain/catalog/entity.ts';
import { find } from '../../domain/catalog/lookup.ts';
import type { SegmentKind } from '../../domain/segments/ids.ts';
import { segmentId } from '../../domain/segments/ids.ts';
import { type Viewed, viewed } from '../common/entity.ts';

/** An object's generated segment, from its first publish until it is deleted. */
export function segmentOf({ catalog, id }: Viewed<Entity>, kind: SegmentKind) {
  const segment = find(catalog, 'audiences', segmentId(id, kind));
  return segment && viewed(catalog, segment);
}
