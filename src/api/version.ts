import { Query, Resolver } from 'type-graphql';
import { VERSION } from '../base/version.js';

@Resolver()
export class VersionResolver {
  @Query(() => String, { description: 'The version of Swath that is answering.' })
  swathVersion(): string {
    return VERSION;
  }
}
