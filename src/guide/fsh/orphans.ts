export type { Entity } from './missing-bases.js';
