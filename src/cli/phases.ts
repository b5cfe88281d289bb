import { Progress, seconds, type Colors } from './terminal.js';

/** Prints each phase of a build with its time as it ends, and the progress of the one under way. */
export class Phases {
  private readonly progress = new Progress();
  private current?: { name: string; startedAt: number };

  constructor(private readonly colors: Colors) {}

  readonly onPhase = (name: string, done?: number, total?: number): void => {
    if (name !== this.current?.name) {
      this.end();
      this.current = { name, startedAt: performance.now() };
    }
    this.progress.update(() => `  ${name}${total ? ` ${done ?? 0}/${total}` : ''}…`);
  };

  end(): void {
    this.progress.clear();
    if (!this.current) return;
    const { name, startedAt } = this.current;
    console.log(`${this.colors.green('✓')} ${name} ${this.colors.dim(seconds(performance.now() - startedAt))}`);
    this.current = undefined;
  }

  abandon(): void {
    this.progress.clear();
    this.current = undefined;
  }
}
