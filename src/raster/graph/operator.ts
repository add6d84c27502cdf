import type { z } from 'zod';
import type { BlobInfo } from '../../blob/blob.js';
import type { Sources } from '../../blob/sources.js';
import type { Description } from '../description.js';
import type { RasterLimits } from '../limits.js';
import type { SharedCache } from '../pool/sharedCache.js';
import type { Layer } from '../raster.js';
import type { Builder } from './builder.js';
import type { Image } from './image.js';

/** What an operator has in a worker. */
export interface Runtime {
  sources: Sources;
  cache: SharedCache;
  limits: RasterLimits;
}

export interface Step extends Runtime {
  description: Description;
  inputs: Layer[];
  /** Computes something of the whole image, such as its stretch, once for all the threads. */
  remember<T>(compute: () => Promise<T>): Promise<T>;
}

interface Signature<Shape extends z.ZodRawShape> {
  name: string;
  description: string;
  parameters: Shape;
  /** The least and the most inputs; one by default. */
  inputs?: [number, number];
}

export type Given<Shape extends z.ZodRawShape> = z.input<z.ZodObject<Shape>>;
export type Parsed<Shape extends z.ZodRawShape> = z.output<z.ZodObject<Shape>>;

export interface Described<State> {
  description: Description;
  /** Plain data for `open`. */
  state: State;
  /** The files that it reads. Their versions are part of the image's id. */
  files?: BlobInfo[];
}

/** An operator that computes pixels. */
export interface Primitive<
  Shape extends z.ZodRawShape = z.ZodRawShape,
  State = unknown,
> extends Signature<Shape> {
  /** Changes when its code does, for a plug-in. */
  version?: string;
  /** Runs on the main thread, and may read headers but no pixel. */
  describe(
    parameters: Parsed<Shape>,
    inputs: Description[],
    graphs: Builder,
  ): Described<State> | Promise<Described<State>>;
  /** Runs in a worker. */
  open(state: State, step: Step): Omit<Layer, 'description'>;
}

/** An operator that stands for a graph of others. It is expanded anew each time, so it follows the catalog. */
export interface Macro<Shape extends z.ZodRawShape = z.ZodRawShape> extends Signature<Shape> {
  expand(parameters: Parsed<Shape>, inputs: Image[], graphs: Builder): Image | Promise<Image>;
}

export type Operator<Shape extends z.ZodRawShape = z.ZodRawShape> = Primitive<Shape> | Macro<Shape>;

export const NO_INPUTS: [number, number] = [0, 0];

export function primitive<Shape extends z.ZodRawShape, State>(
  operator: Primitive<Shape, State>,
): Primitive<Shape, State> {
  return operator;
}

export function macro<Shape extends z.ZodRawShape>(operator: Macro<Shape>): Macro<Shape> {
  return operator;
}
