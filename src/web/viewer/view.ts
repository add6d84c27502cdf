import { useEffect, useState } from 'react';

/** All that the page shows, as its URL's parameters. The map keeps its position in the fragment. */
export type View = Partial<
  Record<
    | 'panel'
    | 'search'
    | 'nearby'
    | 'basemap'
    | 'image'
    | 'correction'
    | 'pansharpen'
    | 'bands'
    | 'formula'
    | 'stretch'
    | 'colormap'
    | 'index'
    | 'query'
    | 'color'
    | 'cells',
    string
  >
>;

export interface ViewProps {
  view: View;
  /** An empty value removes its parameter. */
  change: (changes: View, how?: 'pushState' | 'replaceState') => void;
}

/** A panel stays mounted while another is active, so that what it draws stays on the map. */
export interface PanelProps extends ViewProps {
  active: boolean;
}

const read = (): View => Object.fromEntries(new URLSearchParams(location.search));

export function useView(): ViewProps {
  const [view, setView] = useState(read);
  useEffect(() => {
    const restore = (): void => setView(read());
    addEventListener('popstate', restore);
    return () => removeEventListener('popstate', restore);
  }, []);

  const change: ViewProps['change'] = (changes, how = 'pushState') => {
    const url = new URL(location.href);
    for (const [name, value] of Object.entries(changes)) {
      if (value) url.searchParams.set(name, value);
      else url.searchParams.delete(name);
    }
    if (url.href !== location.href) history[how](null, '', url);
    setView(read());
  };
  return { view, change };
}

/** Another image has other bands, so it starts with no settings. */
export function showImage(image: string): View {
  return { image, correction: '', pansharpen: '', bands: '', formula: '', stretch: '', colormap: '' };
}
