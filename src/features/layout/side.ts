import { Divider } from "../../../widgets/divider.ts";
import { Widget } from "../../../widgets/widget.ts";
import { lazy } from "../../base/async.ts";
import { Registration } from "../../base/disposable.ts";
import { clamp } from "../../base/values.ts";
import type { InputRouter } from "../../kernel/input-router.ts";
import type { Panel, PanelDefinition } from "./api.ts";

const NARROWEST = 10;

/** One side of the workbench, which shows one panel or none. */
export class Side extends Widget {
  override keyContexts = ["panel"];
  readonly divider: Divider;
  panel: PanelDefinition | undefined;
  /** Set by the user. */
  columns: number | undefined;

  constructor(
    /** 1 if moving the divider to the right widens it. */
    outward: 1 | -1,
    private readonly onChange: () => void,
  ) {
    super();
    this.divider = new Divider((columns) => this.widen(columns * outward));
  }

  widthOn(cols: number): number {
    if (!this.panel) return 0;
    const wanted = this.columns ?? Math.round(cols * (this.panel.share ?? 0.18));
    return clamp(wanted, NARROWEST, cols - NARROWEST);
  }

  widen(columns: number): void {
    this.columns = Math.max(NARROWEST, this.width + columns);
    this.onChange();
  }

  present(panel: PanelDefinition | undefined, content?: Widget): void {
    this.panel = panel;
    this.setChildren(content ? [content] : []);
    this.onChange();
  }
}

export class SidePanel extends Registration implements Panel {
  readonly #content = lazy(async () => this.definition.create());

  constructor(
    private readonly definition: PanelDefinition,
    private readonly side: Side,
    private readonly input: InputRouter,
  ) {
    super(() => this.hide());
  }

  get isOpen(): boolean {
    return this.side.panel === this.definition;
  }

  async show(): Promise<void> {
    if (!this.isOpen) this.side.present(this.definition);
    const content = await this.#content();
    if (this.isOpen && !content.parent) this.side.present(this.definition, content);
  }

  hide(): void {
    if (this.isOpen) this.side.present(undefined);
  }

  async focus(): Promise<void> {
    await this.input.hold(this.show());
    this.side.focus();
  }

  async toggle(): Promise<void> {
    if (this.isOpen && this.side.hasFocus) this.hide();
    else await this.focus();
  }
}
