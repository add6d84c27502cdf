import { Arg, Ctx, Field, ID, Mutation, ObjectType, Query, Resolver } from 'type-graphql';
import type { Images } from '../../catalog/library.js';
import { findTemplate, listTemplates, saveTemplate, type Template } from '../../catalog/templates.js';
import type { Image } from '../../raster/graph/image.js';
import { parametersOf } from '../../raster/graph/parameters.js';
import { buildGraph, linkGraph, parseGraph } from '../../raster/graph/rda.js';
import { fillTemplate, templateParameters } from '../../raster/graph/template.js';
import type { Context } from '../context.js';
import { JSONScalar } from '../scalars.js';
import { parametersIn } from './imageBands.js';
import { ImageType, Parameter } from './types.js';

const NODE = {
  nullable: true,
  description:
    "The node whose image is wanted. Default: the graph's `defaultNodeId`, else the last that feeds no other.",
};

@ObjectType('Template', {
  description: 'An RDA graph with `${name}` or `${name:-default}` in its parameters.',
})
class TemplateType {
  @Field(() => ID, { description: '`templateImage` takes it.' })
  id!: string;

  @Field(() => JSONScalar, { description: 'Its nodes and edges.' })
  graph!: unknown;

  @Field(() => [Parameter], { description: 'Its placeholders.' })
  parameters!: Parameter[];
}

@ObjectType('Operator', { description: 'A step that a graph, or `Image.apply`, can name.' })
class OperatorType {
  @Field(() => String, { description: "RDA's own name, where RDA had it." })
  name!: string;

  @Field(() => String, { description: 'What it does.' })
  description!: string;

  @Field(() => [Parameter], {
    description: 'What it takes. Values may be JSON, or strings as RDA wrote them.',
  })
  parameters!: Parameter[];
}

function described({ id, graph }: Template, { operators }: Images): TemplateType {
  return { id, graph, parameters: templateParameters(graph.nodes, operators) };
}

/** Graphs and templates in the form of GBDX's Raster Data Access. */
@Resolver()
export class GraphResolver {
  @Query(() => ImageType, { description: 'An RDA graph, evaluated at one of its nodes.' })
  graphImage(
    @Ctx() { imagery: { images } }: Context,
    @Arg('graph', () => JSONScalar, {
      description:
        '`{nodes: [{id, operator, parameters}], edges: [{source, destination, index}]}`, with `index` from 1.',
    })
    graph: unknown,
    @Arg('node', () => ID, NODE) node?: string | null,
  ): Promise<Image> {
    return buildGraph(images, linkGraph(parseGraph(graph, images.limits), node));
  }

  @Query(() => ImageType, { description: 'A template with its placeholders filled in.' })
  async templateImage(
    @Ctx() { imagery: { images } }: Context,
    @Arg('template', () => ID, { description: 'Its id in `templates`. `DigitalGlobeStrip` is built in.' })
    id: string,
    @Arg('node', () => ID, NODE) node?: string | null,
    @Arg('parameters', () => JSONScalar, {
      nullable: true,
      description: 'The values by name, such as `{catalogId: "..."}`.',
    })
    parameters?: unknown,
  ): Promise<Image> {
    const { graph } = await findTemplate(images.catalog.items.database, id);
    return buildGraph(images, fillTemplate(graph, node, parametersIn(parameters), images.operators));
  }

  @Query(() => [TemplateType], { description: 'The built-in template, and those that were saved.' })
  async templates(@Ctx() { imagery: { images } }: Context): Promise<TemplateType[]> {
    return (await listTemplates(images.catalog.items.database)).map((template) =>
      described(template, images),
    );
  }

  @Query(() => [OperatorType], { description: 'Every operator, built in or from a plug-in, by name.' })
  operators(@Ctx() { imagery }: Context): OperatorType[] {
    const operators = [...imagery.images.operators.values()].sort((a, b) => a.name.localeCompare(b.name));
    return operators.map((operator) => ({
      name: operator.name,
      description: operator.description,
      parameters: parametersOf(operator),
    }));
  }

  @Mutation(() => TemplateType, {
    description: 'Stores a template for everyone, in place of any with that id.',
  })
  async saveTemplate(
    @Arg('id', () => ID, { description: 'Letters, digits, `_`, `.` and `-`.' }) id: string,
    @Arg('graph', () => JSONScalar, {
      description: 'An RDA graph, with `${name}` or `${name:-default}` in its parameters.',
    })
    graph: unknown,
    @Ctx() { imagery: { images } }: Context,
  ): Promise<TemplateType> {
    return described(await saveTemplate(images.catalog.items.database, images, id, graph), images);
  }
}
