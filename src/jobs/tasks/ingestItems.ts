import type { Storage } from '../../blob/storage.js';
import { checkIngest, type Ingests } from '../ingests.js';
import { stage } from '../job.js';
import type { Task } from '../workflow/task.js';

export function ingestItems(ingests: Ingests, storage: Storage): Task {
  return {
    name: 'IngestItemJsonToVectorServices',
    description: 'Ingests vector files, in any format that ingestVectors takes.',
    inputs: [
      {
        name: 'items',
        type: 'directory',
        required: true,
        multiplex: true,
        description: 'A vector file, or a folder of them.',
      },
      {
        name: 'index',
        type: 'string',
        description:
          "An index or a name template. Default: the mapping's, else vector-gbdx-{geohash}-{date}.",
      },
      { name: 'mapping', type: 'string', description: 'The text of a mapping file.' },
    ],
    outputs: [
      {
        name: 'result',
        type: 'directory',
        description: 'For each input, a JSON file of what became of its rows.',
      },
      { name: 'indices', type: 'string', description: 'The indices written to, separated by commas.' },
    ],
    unimplemented: [
      'filePattern',
      'additionalFields',
      'callbackUrl',
      'microtileWrite',
      'microtileOpType',
      'microtileFootprintWkt',
    ],
    check: checkIngest,
    async run({ index, mapping, ...folders }, work) {
      const indices = new Set<string>();
      const ports = Object.keys(folders);
      for (const [position, port] of ports.entries()) {
        const request = { location: folders[port], index, mapping, defaultIndex: 'gbdx-{geohash}-{date}' };
        const summary = await ingests.run(
          request,
          stage(work, position / ports.length, (position + 1) / ports.length),
        );
        await storage.write(`${work.folder}/result/ingest-${position + 1}.json`, [
          Buffer.from(JSON.stringify(summary)),
        ]);
        for (const name of summary.indices) indices.add(name);
      }
      return { indices: [...indices].join() };
    },
  };
}
