import type { Caller } from '../../base/caller.js';
import { SwathError } from '../../base/errors.js';
import type { Sources } from '../../blob/sources.js';
import type { Storage } from '../../blob/storage.js';
import { copyFiles } from '../files.js';
import { savedFolder, savedPath } from '../folders.js';
import type { Task } from '../workflow/task.js';

export function stageData(parts: { sources: Sources; storage: Storage }): Task {
  function folderOf(destination: string, caller: Caller): string {
    const own = `${parts.sources.addressOf(savedFolder(caller))}/`;
    if (/^s3:/i.test(destination) && !destination.startsWith(own)) {
      throw new SwathError(
        'FORBIDDEN',
        `The destination "${destination}" is outside Swath's storage. Give a relative name, such as pools/strip.`,
      );
    }
    return savedPath(
      /^s3:/.test(destination) ? destination.slice(own.length) : destination,
      caller,
      'The destination',
    );
  }

  return {
    name: 'StageDataToS3',
    description: "Copies a directory into your part of Swath's storage, which is S3 under --storage s3://.",
    inputs: [
      { name: 'data', type: 'directory', required: true, description: 'What to copy.' },
      {
        name: 'destination',
        type: 'string',
        required: true,
        description: 'A relative name, such as pools/strip.',
      },
    ],
    outputs: [{ name: 'location', type: 'string', description: 'The path of the copy.' }],
    check({ destination }, { caller }) {
      if (destination !== undefined) folderOf(destination, caller);
    },
    async run({ data, destination }, work) {
      const location = folderOf(destination, work.caller);
      await copyFiles(data, location, parts, work);
      return { location };
    },
  };
}
