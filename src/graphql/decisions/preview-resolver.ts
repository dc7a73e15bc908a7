import { Ctx, Query, Resolver } from 'type-graphql';
import { previewContent } from '../../app/decisions/preview.ts';
import type { GraphqlContext } from '../common/context.ts';
import { arg, optionalArg } from '../common/decorators.ts';
import { JsonScalar } from '../common/scalars.ts';
import { VehicleInput } from '../experiences/vehicle-types.ts';
import { IdentityInput } from '../profiles/profile-types.ts';

@Resolver()
export class ContentPreviewResolver {
  @Query(() => JsonScalar, {
    description:
      'Unsaved content, personalised. A widget reads only the fields that the tag may see.',
  })
  previewContent(
    @Ctx() { app, caller }: GraphqlContext,
    @arg('vehicle', () => VehicleInput, 'The content, which may be incomplete.')
    vehicle: VehicleInput,
    @optionalArg(
      'identity',
      () => IdentityInput,
      'Whose fields fill it. Without one they are empty.',
    )
    identity?: IdentityInput | null,
    @optionalArg('data', () => JsonScalar, "A call's data. With it, it is a transactional message.")
    data?: unknown,
  ) {
    return previewContent(app, caller, vehicle, identity, data);
  }
}
