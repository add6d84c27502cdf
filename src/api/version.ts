import { readFileSync } from 'node:fs';
import { Query, Resolver } from 'type-graphql';
import { packageFile } from '../base/packageFile.js';

export const VERSION = (JSON.parse(readFileSync(packageFile('package.json'), 'utf8')) as { version: string })
  .version;

@Resolver()
export class VersionResolver {
  @Query(() => String, { description: 'The version of Swath that is answering.' })
  swathVersion(): string {
    return VERSION;
  }
}
