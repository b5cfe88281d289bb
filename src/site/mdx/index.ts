// `fhir-igloo/components`. A guide's MDX pages can use these without importing them.
export { default as Callout } from '../components/Callout.astro';
export { default as CodeBlock } from '../components/CodeBlock.astro';
export { default as ArtifactLink } from './ArtifactLink.astro';
export { default as Card } from './Card.astro';
export { default as Cards } from './Cards.astro';
export { default as ElementTable } from './ElementTable.astro';
export { default as Example } from './Example.astro';
export { default as GuideCards } from './GuideCards.astro';
export { default as Hero } from './Hero.astro';
export { default as InlinePlayground } from './GuardedPlayground.astro';
export { default as RequestRunner } from './GuardedRunner.astro';
