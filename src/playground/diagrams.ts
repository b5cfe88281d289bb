import mermaid from 'mermaid';
import { colourToken, designToken, isDarkTheme, watchTheme } from './browser/theme.js';

const sources = new Map(
  [...document.querySelectorAll<HTMLElement>('pre.mermaid')].map((block) => [block, block.textContent]),
);
let drawn = 0;

async function drawAll(): Promise<void> {
  // Labels are measured as they are drawn, so their font must be in.
  await document.fonts.ready;
  mermaid.initialize({
    startOnLoad: false,
    securityLevel: 'strict',
    suppressErrorRendering: true,
    theme: 'base',
    themeVariables: {
      darkMode: isDarkTheme(),
      fontFamily: designToken('font-sans'),
      background: colourToken('bg'),
      primaryColor: colourToken('accent-soft'),
      primaryBorderColor: colourToken('accent'),
      primaryTextColor: colourToken('text-strong'),
      secondaryColor: colourToken('surface-raised'),
      tertiaryColor: colourToken('surface'),
      noteBkgColor: colourToken('warning-soft'),
      noteTextColor: colourToken('text-strong'),
      edgeLabelBackground: colourToken('surface'),
      lineColor: colourToken('text-muted'),
      textColor: colourToken('text'),
    },
  });
  for (const [block, source] of sources) await draw(block, source);
}

/** A diagram that cannot be drawn keeps its source, with the reason below it. */
async function draw(block: HTMLElement, source: string): Promise<void> {
  try {
    block.innerHTML = (await mermaid.render(`diagram-${++drawn}`, source)).svg;
    block.dataset.processed = 'true';
  } catch (error) {
    block.textContent = `${source}\n\n${error instanceof Error ? error.message : String(error)}`;
  }
}

let drawing = Promise.resolve();
watchTheme(() => {
  drawing = drawing.then(drawAll);
});
mermaid.startOnLoad = false;
