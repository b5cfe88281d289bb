import { defineConfig } from 'astro/config';
import { igloo } from 'fhir-igloo/astro';

export default defineConfig({ integrations: [igloo()] });
