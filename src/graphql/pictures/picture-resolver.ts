import { Args, Ctx, ID, Int, Mutation, Query, Resolver } from 'type-graphql';
import { deletePicture, listPictures } from '../../app/pictures/pictures.ts';
import type { GraphqlContext } from '../common/context.ts';
import { arg, field, objectType } from '../common/decorators.ts';
import { PageArgs, pageType } from '../common/paging.ts';

@objectType('Picture', 'A picture for mail, uploaded with `POST /pictures`.')
class PictureType {
  @field(() => ID, 'A hash of its bytes.')
  id!: string;

  @field(() => String, 'The name that it was first uploaded under.')
  name!: string;

  @field(() => String, 'What a mail or the brand holds, such as `/pictures/abc.jpg`.')
  path!: string;

  @field(() => String, 'Its public address.')
  url!: string;

  @field(() => Int, 'In pixels, as it is served.')
  width!: number;

  @field(() => Int, 'In pixels, as it is served.')
  height!: number;

  @field(() => Int, 'Its size, as it is served.')
  bytes!: number;
}

const PicturePage = pageType('Picture', PictureType);

@Resolver(() => PictureType)
export class PictureResolver {
  @Query(() => PicturePage, { description: 'The uploaded pictures, newest first.' })
  pictures(@Ctx() { app, caller }: GraphqlContext, @Args(() => PageArgs) page: PageArgs) {
    return listPictures(app, caller, page);
  }

  @Mutation(() => Boolean, {
    description: 'Deletes a picture that nothing holds. Mail that was sent with it loses it.',
  })
  async deletePicture(
    @Ctx() { app, caller }: GraphqlContext,
    @arg('id', () => ID, 'The picture.') id: string,
  ) {
    await deletePicture(app, caller, id);
    return true;
  }
}
