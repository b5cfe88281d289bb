// The little of a browser that PlantUML's engine needs: it builds SVG elements and measures text.
import { asLiteral } from '../placeholder.js';
import { fontSize, textWidth } from './text-width.js';

const LINE_HEIGHT = 1.15;
const ASCENT = 0.9;

class SvgElement {
  readonly style = {};
  readonly ownerDocument = document;
  textContent = '';
  private readonly attributes = new Map<string, string>();
  private readonly children: SvgElement[] = [];

  constructor(readonly tagName: string) {}

  setAttribute(name: string, value: unknown): void {
    this.attributes.set(name, String(value));
  }

  appendChild(child: SvgElement | undefined): void {
    if (child) this.children.push(child);
  }

  getBBox(): { x: number; y: number; width: number; height: number } {
    const font = this.font();
    const size = fontSize(font);
    return { x: 0, y: -size * ASCENT, width: textWidth(this.textContent, font), height: size * LINE_HEIGHT };
  }

  /** On one line, and with nothing that Markdown would take for its own. */
  toString(): string {
    const attributes = new Map(this.attributes);
    // The reader's font may differ from the one that was measured.
    if (this.tagName === 'text') attributes.set('textLength', this.getBBox().width.toFixed(1));
    if (attributes.get('font-family') === 'sans-serif') attributes.set('font-family', 'Helvetica, Arial, sans-serif');
    if (attributes.get('font-family') === 'monospaced') attributes.set('font-family', 'monospace');
    const written = [...attributes].map(([name, value]) => ` ${name}="${asLiteral(value)}"`).join('');
    return `<${this.tagName}${written}>${asLiteral(this.textContent)}${this.children.join('')}</${this.tagName}>`;
  }

  private font(): string {
    const [weight, size, family] = ['weight', 'size', 'family'].map((part) => this.attributes.get(`font-${part}`));
    return `${weight} ${size}px ${family}`;
  }
}

function canvasContext(): object {
  return {
    font: '',
    measureText(this: { font: string }, text: string): object {
      const size = fontSize(this.font);
      const [ascent, descent] = [size * ASCENT, size * (LINE_HEIGHT - ASCENT)];
      return { width: textWidth(text, this.font), fontBoundingBoxAscent: ascent, fontBoundingBoxDescent: descent };
    },
    // Sprites are bitmaps, which a page may not hold in a drawing.
    createImageData: () => ({ data: [] }),
    putImageData: () => {},
  };
}

const document = {
  body: { appendChild: (): void => {}, removeChild: (): void => {} },
  createElementNS: (_namespace: string, name: string): SvgElement => new SvgElement(name),
  createElement: (): object => ({ getContext: canvasContext, toDataURL: () => '' }),
  createProcessingInstruction: (): undefined => undefined,
  getElementById: (): null => null,
};

class XMLSerializer {
  serializeToString(element: SvgElement): string {
    return String(element);
  }
}

export const BROWSER_GLOBALS = { window: globalThis, document, XMLSerializer };
