// Import this before any schema. Zod would try `eval`, which the page's policy reports.
import { z } from 'zod';

z.config({ jitless: true });
