import { badInput, notFound } from '../base/errors.js';
import { excerpt } from '../base/json.js';
import { didYouMean } from '../base/suggest.js';
import { operatorNamed, type Builder } from '../raster/graph/builder.js';
import { linkGraph, parseGraph, type RdaGraph } from '../raster/graph/rda.js';
import type { Session } from '../store/database.js';
import { sql } from '../store/sql.js';

export interface Template {
  id: string;
  graph: RdaGraph;
}

const STRIP_STEPS = {
  DigitalGlobeStrip: {
    catId: '${catalogId}',
    CRS: '${crs:-UTM}',
    correctionType: '${correctionType:-DN}',
    GSD: '${GSD}',
    fallbackToTOA: '${fallbackToTOA}',
    bands: '${bands:-MS}',
  },
  UniversalDRA: { draType: '${draType:-None}' },
  SmartBandSelect: { bandSelection: '${bandSelection:-All}' },
};

const STRIP: Template = {
  id: 'DigitalGlobeStrip',
  graph: {
    nodes: Object.entries(STRIP_STEPS).map(([operator, parameters]) => ({
      id: operator,
      operator,
      parameters,
    })),
    edges: Object.keys(STRIP_STEPS)
      .slice(1)
      .map((destination, index) => ({ source: Object.keys(STRIP_STEPS)[index], destination, index: 1 })),
  },
};

/** A saved template takes the place of the built-in one with its id. */
export async function listTemplates(session: Session): Promise<Template[]> {
  const rows = await session.query<{ id: string; graph: string }>(
    sql`SELECT id, graph FROM templates ORDER BY id`,
  );
  const saved = rows.map(({ id, graph }) => ({ id, graph: JSON.parse(graph) as RdaGraph }));
  return saved.some(({ id }) => id === STRIP.id) ? saved : [STRIP, ...saved];
}

export async function findTemplate(session: Session, id: string): Promise<Template> {
  const templates = await listTemplates(session);
  const template = templates.find((one) => one.id === id);
  if (template) return template;
  throw notFound(
    `There is no template ${excerpt(id)}.${didYouMean(
      id,
      templates.map((one) => one.id),
    )} The query "templates" lists them.`,
  );
}

/** Checks all that can be checked without the parameters' values, and replaces any template with that id. */
export async function saveTemplate(
  session: Session,
  graphs: Builder,
  id: string,
  given: unknown,
): Promise<Template> {
  if (!/^[\w.-]{1,128}$/.test(id))
    throw badInput(`A template's id is 1 to 128 letters, digits, "_", "." and "-", unlike ${excerpt(id)}.`);
  const graph = parseGraph(given, graphs.limits);
  linkGraph(graph);
  for (const { operator } of graph.nodes) operatorNamed(graphs.operators, operator);
  await session.query(
    sql`INSERT INTO templates VALUES (${id}, ${JSON.stringify(graph)}) ON CONFLICT (id) DO UPDATE SET graph = excluded.graph`,
  );
  return { id, graph };
}
