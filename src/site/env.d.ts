/// <reference types="astro/client" />

declare namespace App {
  interface Locals {
    igloo: import('./pages/page.js').PageContext;
  }
}

declare module 'virtual:igloo/site' {
  export const session: import('./build/astro/session.js').Session;
}

declare module 'virtual:igloo/mdx' {
  export const mdxPages: Map<
    string,
    () => Promise<{ default: import('astro/runtime/server/index.js').AstroComponentFactory }>
  >;
}

// For `tsc` alone; `astro check` reads the components themselves.
declare module '*.astro' {
  const component: import('astro/runtime/server/index.js').AstroComponentFactory;
  export default component;
}
