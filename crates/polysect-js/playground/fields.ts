/** The fields for the second shape's position, turn and size. */

import type { Placement } from "./placement.js";
import { each } from "./vectors.js";

const ROWS = { position: "Position", turn: "Turn (°)", size: "Size" } as const;
type Row = keyof typeof ROWS;

export class Fields {
  private readonly inputs: { row: Row; axis: number; input: HTMLInputElement }[] = [];
  private shown?: Placement;

  constructor(grid: HTMLElement, keepsProportions: HTMLInputElement, onChange: (placement: Placement) => void) {
    for (const [row, title] of Object.entries(ROWS) as [Row, string][]) {
      grid.append(Object.assign(document.createElement("span"), { textContent: title, className: "row" }));
      for (const [axis, letter] of [..."xyz"].entries()) {
        const input = Object.assign(document.createElement("input"), { type: "number", step: "any", id: `${row}-${letter}`, ariaLabel: `${title} ${letter}` });
        grid.append(input);
        this.inputs.push({ row, axis, input });
        input.addEventListener("change", () => {
          const [value, old] = [input.valueAsNumber, this.shown];
          if (!old || !Number.isFinite(value) || (row === "size" && value <= 0)) return this.fill(true);
          const factor = row === "size" && keepsProportions.checked ? value / old.size[axis] : 1;
          onChange({ ...old, [row]: each((own) => (own === axis ? value : factor * old[row][own])) });
        });
      }
    }
  }

  show(placement: Placement | undefined, dimension: number): void {
    const isNew = placement !== this.shown;
    this.shown = placement;
    // A drawing has no z, and turns only about that.
    for (const { row, axis, input } of this.inputs) input.hidden = dimension === 2 && (axis === 2) !== (row === "turn");
    this.fill(isNew);
  }

  /** What a visitor is typing stays, unless it is `forced` out. */
  private fill(isForced: boolean): void {
    // Four digits of the shape's own size are enough, wherever it lies.
    const places = Math.max(0, Math.min(15, 4 - Math.floor(Math.log10(Math.max(...(this.shown?.size ?? [1]))))));
    for (const { row, axis, input } of this.inputs) {
      const value = this.shown?.[row][axis];
      if (isForced || input !== document.activeElement) input.value = value === undefined ? "" : String(Number(value.toFixed(row === "turn" ? 4 : places)));
    }
  }
}
