import { graphql } from './generated';
import type { TypedDocumentString } from './generated/graphql';

const SERVER = new URLSearchParams(location.search).get('server') ?? 'http://127.0.0.1:4000';

const SCENES = graphql(`
  query Scenes {
    catalog(first: 12) {
      nodes {
        id
        image {
          bands {
            name
          }
        }
      }
    }
  }
`);

const GREENNESS = graphql(`
  query Greenness($id: ID!) {
    image(id: $id) {
      ndvi {
        statistics(maxSize: 512) {
          mean
        }
        rgb(colormap: "RdYlGn", range: [-1, 1]) {
          url(format: PNG, maxSize: 320)
        }
      }
    }
  }
`);

async function ask<Result, Variables>(
  query: TypedDocumentString<Result, Variables>,
  variables: Variables,
): Promise<Result> {
  const response = await fetch(`${SERVER}/graphql`, {
    method: 'POST',
    headers: { 'content-type': 'application/json' },
    body: JSON.stringify({ query, variables }),
  });
  const { data, errors } = await response.json();
  if (errors) throw new Error(errors[0].message);
  return data;
}

function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  properties: Partial<HTMLElementTagNameMap[Tag]> = {},
) {
  return Object.assign(document.createElement(tag), properties);
}

try {
  for (const { id, image } of (await ask(SCENES, {})).catalog.nodes) {
    if (!image?.bands.some(({ name }) => name === 'nir')) continue;
    const { statistics, rgb } = (await ask(GREENNESS, { id })).image.ndvi;
    document.body
      .appendChild(element('figure'))
      .append(
        element('img', { src: rgb.url, alt: `NDVI of ${id}` }),
        element('figcaption', { textContent: `${id}: mean NDVI ${statistics[0].mean?.toFixed(3)}` }),
      );
  }
} catch (error) {
  document.body.append(String(error));
}
