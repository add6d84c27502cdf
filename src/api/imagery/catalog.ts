import { Arg, Args, Ctx, Field, ID, Mutation, ObjectType, Query, Resolver } from 'type-graphql';
import { mapPage } from '../../base/page.js';
import { fromRecordItem, type CatalogRecord } from '../../catalog/record.js';
import type { Context } from '../context.js';
import { checkPageSize, connectionOf } from '../paging.js';
import { SearchArgs } from '../vector/filter.js';
import { CatalogRecordType } from './types.js';

const RECORD_ID = { description: "Its id, another that its vendor gave it, or one of its parts'." };

@ObjectType({ description: 'A page of the catalog records that match a search.' })
class CatalogRecordConnection extends connectionOf('CatalogRecord', () => CatalogRecordType)<CatalogRecord> {}

@ObjectType({ description: 'A file that looks like imagery and could not be catalogued.' })
class SkippedFile {
  @Field(() => String, { description: 'Where it is.' })
  path!: string;

  @Field(() => String, { description: 'Why, and what to do about it.' })
  reason!: string;
}

@ObjectType({ description: 'What a scan found.' })
class Registration {
  @Field(() => [CatalogRecordType], { description: 'The records of the products there, new or not.' })
  records!: CatalogRecord[];

  @Field(() => [SkippedFile], { description: 'What was left out.' })
  skipped!: SkippedFile[];
}

@Resolver()
export class CatalogResolver {
  @Query(() => CatalogRecordConnection, {
    description:
      'Searches the records with the vector query language: `item_type:WV02 AND attributes.cloudCover:<10`.',
  })
  async catalog(
    @Args(() => SearchArgs) args: SearchArgs,
    @Ctx() { imagery, caller, signal }: Context,
  ): Promise<CatalogRecordConnection> {
    const { items } = imagery.images.catalog;
    checkPageSize(args.first, items.limits);
    return new CatalogRecordConnection(mapPage(await items.page(args, caller, signal), fromRecordItem));
  }

  @Query(() => CatalogRecordType, { nullable: true, description: 'One record; null where there is none.' })
  catalogRecord(
    @Arg('id', () => ID, RECORD_ID) id: string,
    @Ctx() { imagery }: Context,
  ): Promise<CatalogRecord | null> {
    return imagery.images.findRecord(id);
  }

  @Mutation(() => Registration, {
    description: 'Finds the products under `path` and catalogs them in place. Repeating it changes nothing.',
  })
  async registerImagery(
    @Arg('path', () => String, {
      description:
        'A file or folder under a served folder, an allowed `s3://` prefix or `https://` file, or an upload.',
    })
    path: string,
    @Ctx() { imagery: { images }, caller }: Context,
  ): Promise<Registration> {
    return images.catalog.register(await images.sources.locate(path, caller));
  }

  @Mutation(() => Boolean, {
    description:
      'Takes a record out of the catalog, until its files change or are registered again. No file is deleted. False where there was none.',
  })
  removeCatalogRecord(
    @Arg('id', () => ID, RECORD_ID) id: string,
    @Ctx() { imagery }: Context,
  ): Promise<boolean> {
    return imagery.images.catalog.remove(id);
  }
}
