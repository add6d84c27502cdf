import { createRoot } from 'react-dom/client';
import { App } from './App.js';
import './styles/viewer.css';

createRoot(document.getElementById('page') as HTMLElement).render(<App />);
