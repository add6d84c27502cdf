import { createGraphiQLFetcher, type Fetcher } from '@graphiql/toolkit';
import { GraphiQL } from 'graphiql';
import { useMemo, useState, type ReactNode } from 'react';
import { createRoot } from 'react-dom/client';
import { authorization, ENDPOINT, savedToken, saveToken, socketClient } from '../session.js';
import './graphiql.css';
import { TABS } from './tabs.js';

/** Adds the token to what the Headers pane holds, over HTTP and WebSocket alike. */
function createFetcher(): Fetcher {
  return (operation, options) => {
    const typed = Object.entries(options?.headers ?? {}).map(([name, value]) => [
      name.toLowerCase(),
      String(value),
    ]);
    const headers = { ...authorization(), ...(Object.fromEntries(typed) as Record<string, string>) };
    const fetcher = createGraphiQLFetcher({
      url: ENDPOINT,
      wsClient: socketClient(headers),
      enableIncrementalDelivery: false,
    });
    return fetcher(operation, { ...options, headers });
  };
}

// "Open in GraphiQL" hands its query over in the fragment. It gets a tab of its own and is not stored.
const handed = new URLSearchParams(location.hash.slice(1));
const query = handed.get('query');
const variables = handed.get('variables') ?? undefined;
const tour = TABS.map((tab) => ({ query: tab }));
const tabs = query ? [{ query, variables }, ...tour] : tour;
const forgetful = { getItem: () => null, setItem() {}, removeItem() {}, clear() {}, length: 0 };

function Page(): ReactNode {
  const [token, setToken] = useState(savedToken);
  // A new fetcher makes GraphiQL ask for the schema again.
  const fetcher = useMemo(createFetcher, [token]);
  return (
    <GraphiQL
      fetcher={fetcher}
      defaultTabs={tabs}
      variables={variables}
      storage={query ? forgetful : undefined}
    >
      <GraphiQL.Logo>
        <input
          type="password"
          aria-label="Token"
          placeholder="Token"
          value={token}
          onChange={({ target }) => {
            saveToken(target.value);
            setToken(target.value);
          }}
        />
        <a href="./">Map</a>
      </GraphiQL.Logo>
    </GraphiQL>
  );
}

createRoot(document.getElementById('page') as HTMLElement).render(<Page />);
