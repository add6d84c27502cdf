import type { Work } from '../job.js';

export interface Port {
  name: string;
  /** A `directory` is a path: a folder, or one file. */
  type: 'string' | 'directory';
  description: string;
  required?: boolean;
  default?: string;
  /** Also takes inputs whose names only begin with its own, such as `items2`. */
  multiplex?: boolean;
}

/** By port. A directory's value is a location that the caller may read. */
export type PortValues = Record<string, string>;

/** A step of a workflow. A crash starts `run` again. */
export interface Task {
  name: string;
  description: string;
  inputs: Port[];
  outputs: Port[];
  /** Ports that GBDX's task of this name has, and this one has not. */
  unimplemented?: string[];
  /** Throws for what is wrong before the workflow starts. Ports fed by other tasks are absent. */
  check?(inputs: Partial<PortValues>, work: Pick<Work, 'caller'>): void;
  /** Writes each output directory to `work.folder/PORT`, and gives the values of the output strings. */
  run(inputs: PortValues, work: Work): Promise<PortValues | void>;
}

export function portNamed(ports: Port[], name: string): Port | undefined {
  return (
    ports.find((port) => port.name === name) ??
    ports.find((port) => port.multiplex && name.startsWith(port.name))
  );
}
