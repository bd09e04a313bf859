export type { Protocol } from './contract/games.js';
