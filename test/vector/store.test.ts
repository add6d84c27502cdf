import { storeSuite } from './suite/index.js';

storeSuite();
