import { Option, type Command } from 'commander';
import { badInput } from '../base/errors.js';

interface Flag {
  usage: string;
  description: string;
  /** A list may be repeated; pairs are a list of NAME=VALUE. */
  kind?: 'list' | 'pairs';
}

/** Every flag of a server, by the setting that it gives. */
export const FLAGS = {
  port: { usage: '--port <number>', description: 'The port; 0 takes a free one. Default: 4000.' },
  host: { usage: '--host <address>', description: 'The address to listen on. Default: 127.0.0.1.' },
  data: { usage: '--data <dir>', description: 'Where state lives. Default: .swath.' },
  allowSource: {
    usage: '--allow-source <prefix>',
    description: 'An https://, http:// or s3:// prefix that may be read.',
    kind: 'list',
  },
  archive: {
    usage: '--archive <path>',
    description: 'Imagery that is catalogued, and readable only once ordered.',
    kind: 'list',
  },
  inbox: {
    usage: '--inbox <path>',
    description: 'A folder of buckets, or an s3:// bucket, watched for vector files.',
    kind: 'list',
  },
  basemap: {
    usage: '--basemap <name=url>',
    description: 'An XYZ template for tmsImage and the viewer.',
    kind: 'pairs',
  },
  plugin: {
    usage: '--plugin <file>',
    description: 'A module that adds operators, tasks or feature sets.',
    kind: 'list',
  },
  database: {
    usage: '--database <url>',
    description: 'PostgreSQL with PostGIS, in place of the embedded store.',
  },
  storage: {
    usage: '--storage <url>',
    description: 'An s3:// prefix or a folder for uploads and results. Default: under --data.',
  },
  jwtSecret: { usage: '--jwt-secret <secret>', description: 'Require tokens signed with this secret.' },
  jwksUrl: { usage: '--jwks-url <url>', description: 'Require tokens signed with a key published here.' },
  jwtIssuer: { usage: '--jwt-issuer <iss>', description: 'The issuer that tokens must name.' },
  jwtAudience: { usage: '--jwt-audience <aud>', description: 'The audience that tokens must name.' },
  allowUnauthenticated: {
    usage: '--allow-unauthenticated',
    description: 'Serve beyond this machine with no authentication.',
  },
  publicUrl: {
    usage: '--public-url <url>',
    description: "The base of the URLs handed out. Default: the request's host.",
  },
  corsOrigin: {
    usage: '--cors-origin <origin>',
    description: 'An origin that may call from a browser, or *. Local ones always may.',
    kind: 'list',
  },
  workers: { usage: '--workers <number>', description: 'Pixel threads. Default: the number of cores.' },
  role: { usage: '--role <role>', description: '"api" leaves jobs to "swath worker". Default: all.' },
  logLevel: {
    usage: '--log-level <level>',
    description: 'debug, info, warn, error or silent. Default: info.',
  },
  limits: {
    usage: '--limit <name=value>',
    description: 'Change a limit; "swath limits" lists them.',
    kind: 'pairs',
  },
} satisfies Record<string, Flag>;

export type Setting = keyof typeof FLAGS;

export const ALL_SETTINGS = Object.keys(FLAGS) as Setting[];

export function variableOf({ usage }: Flag): string {
  return `SWATH_${usage.split(' ')[0].slice(2).replaceAll('-', '_').toUpperCase()}`;
}

export function addFlags(command: Command, settings: Setting[]): Command {
  for (const setting of settings) {
    const flag: Flag = FLAGS[setting];
    const option = new Option(flag.usage, `${flag.description}${flag.kind ? ' Repeatable.' : ''}`);
    if (flag.kind) option.argParser((value, earlier: string[] = []) => [...earlier, value]);
    command.addOption(option);
  }
  return command.addHelpText(
    'after',
    '\nEach flag is also a variable: --allow-source is SWATH_ALLOW_SOURCE. Commas separate repeated values.',
  );
}

export function listIn(variable = '', separator = /,/): string[] {
  return variable
    .split(separator)
    .map((entry) => entry.trim())
    .filter(Boolean);
}

function pairsOf(entries: string[], { usage }: Flag): Record<string, string> {
  return Object.fromEntries(
    entries.map((entry) => {
      const [, name, value] = /^([\w-]+)=(.*)$/.exec(entry) ?? [];
      if (!name) throw badInput(`"${entry}" does not have the form of ${usage}.`);
      return [name, value];
    }),
  );
}

/** The settings that a command was given, unchecked. A flag wins over its variable. */
export function readFlags(command: Command, settings: Setting[]): Partial<Record<Setting, unknown>> {
  function read(flag: Flag): unknown {
    const given: unknown = command.getOptionValue(new Option(flag.usage).attributeName());
    const variable = process.env[variableOf(flag)] || undefined;
    if (flag.kind === 'list') return given ?? listIn(variable);
    if (flag.kind !== 'pairs') return given ?? variable;
    // A URL may hold commas of its own.
    return pairsOf([...listIn(variable, /,(?=\s*[\w-]+=)/), ...((given as string[]) ?? [])], flag);
  }
  return Object.fromEntries(settings.map((setting) => [setting, read(FLAGS[setting])]));
}
