import type { Product } from '../../app/demo/products.ts';

/** Line drawings on a grid of 48 by 48. */
const DRAWINGS: Readonly<Record<string, string>> = {
  'trail-shoes': 'M4 34V15l7 4 7-5 8 10 14 4q4 1 4 6zM4 30h39M20 22l3-2m1 6 2-2',
  'running-vest':
    'M14 7h5l5 10 5-10h5q0 12 4 14v20H10V21q4-2 4-14zM24 17v24M14 29h6v7h-6zm14 0h6v7h-6z',
  'wool-socks': 'M21 6h14v22q0 4-3 6l-12 8c-7 3-12-5-6-10l7-6zM21 12h14M15 31q5 2 7 9',
  'two-person-tent': 'M3 39h42M6 39 24 9l18 30M17 39l7-14 7 14M21 5l3 4 3-4',
  'sleeping-bag':
    'M14 15a10 10 0 0 1 20 0l-3 26q-7 4-14 0zM19 15a5 5 0 1 0 10 0 5 5 0 0 0-10 0M16 27h16m-15 7h14',
  'camp-stove':
    'M13 42v-7q0-7 11-7t11 7v7zM24 28v-7M11 17l4 4h18l4-4M24 17c-7-3-1-8 0-12 3 4 7 9 0 12',
  'enamel-mug': 'M9 17h24v19q0 4-4 4H13q-4 0-4-4zM33 21h3c7 0 7 12 0 12h-3M17 7v5m8-5v5',
  'day-pack': 'M11 42V21q0-10 13-10t13 10v21zM19 11V6h10v5M17 28h14v9H17zM11 21h26',
  'rain-jacket':
    'M18 13c-2-11 14-11 12 0l8 4 5 19-5 1-4-12v17H14V25l-4 12-5-1 5-19zl6 4 6-4M24 17v25',
  'head-torch':
    'M15 19h18v14H15zM21 26a3 3 0 1 0 6 0 3 3 0 0 0-6 0M15 28C-8 24 9 12 24 12s32 12 9 16',
  'bike-lights': 'M5 18h18l7-4v20l-7-4H5zM23 18v12M36 24h8m-8-7 6-4m-6 18 6 4M12 30v6h6v-6',
  'saddle-bag': 'M6 15q18 2 36-2v15q0 8-9 7L6 23zM18 12v16m14-17v24',
};

const TINTS: Readonly<Record<string, string>> = {
  Running: '#f6dfd0',
  Camping: '#dcead9',
  Hiking: '#dbe6f1',
  Cycling: '#f3e9c6',
};

export function pictureOf({ sku, category }: Product): string {
  const tint = TINTS[category.split(' > ')[0] ?? ''];
  return `<svg xmlns="http://www.w3.org/2000/svg" viewBox="-28 -15 104 78">
  <path d="M-28-15H76v78H-28z" fill="${tint}"/>
  <path d="${DRAWINGS[sku]}" fill="none" stroke="#26332d" stroke-width="1.5" stroke-linejoin="round"/>
</svg>`;
}
