import { Canvas } from "../../widgets/canvas.ts";
import { Owner, Registration } from "../base/disposable.ts";
import { Emitter } from "../base/emitter.ts";
import type { Services } from "../kernel/plugin.ts";
import type { Setting } from "../kernel/settings.ts";
import { blankFrame, type ScreenFrame, type Size } from "../protocol/frame.ts";
import { Scene, type SceneServices } from "./scene.ts";
import { Secrets } from "./secrets/secrets.ts";

export type BroadcastServices = SceneServices & Pick<Services, "workspace" | "run" | "notify">;

/** All that guests and recordings get of the host's window passes through here. */
export class Broadcast extends Owner {
  readonly events = new Emitter<{ change: void }>();
  readonly secrets: Secrets;
  /** Absent while paused, and until the secrets are known. */
  scene: Scene | undefined;
  #paused = false;

  constructor(
    private readonly services: BroadcastServices,
    secretNames: Setting<string>,
  ) {
    super();
    const { screen } = services;
    this.secrets = this.own(new Secrets(services, secretNames));
    this.secrets.events.on("read", () => screen.requestFrame());
    this.own(screen.events.on("frame", (frame) => this.#capture(frame)));
    screen.requestFrame();
  }

  get paused(): boolean {
    return this.#paused;
  }

  set paused(paused: boolean) {
    this.#paused = paused;
    if (paused) this.scene = undefined;
    this.events.emit("change");
    this.services.screen.requestFrame();
  }

  /** The whole screen, or what stands for it. */
  frame(size: Size = this.services.screen.size): ScreenFrame {
    if (this.scene) return this.scene.frame();
    const frame = blankFrame(size);
    const area = { x: 0, y: 0, width: size.cols, height: size.rows };
    const notice = this.#paused ? "Sharing is paused." : "";
    const [x, y] = [Math.max(0, (size.cols - notice.length) >> 1), size.rows >> 1];
    new Canvas(frame, this.services.screen.theme, area).text(x, y, notice, "muted");
    return frame;
  }

  /** Does not wait for the screen's next frame. */
  captureNow(): void {
    const { screen } = this.services;
    screen.arrange();
    this.#capture(screen.render());
  }

  #capture(frame: ScreenFrame): void {
    if (this.#paused || this.secrets.isReading) return;
    this.scene = new Scene(this.services, this.secrets, frame, this.scene);
    this.events.emit("change");
  }
}

export type BroadcastReference = Registration & { readonly broadcast: Broadcast };

/** Sharing and recording have one broadcast between them, which ends when both have. */
export class Broadcasts {
  current: Broadcast | undefined;
  #references = 0;

  constructor(
    private readonly services: BroadcastServices,
    private readonly secretNames: Setting<string>,
  ) {}

  acquire(): BroadcastReference {
    const broadcast = (this.current ??= new Broadcast(this.services, this.secretNames));
    this.#references++;
    const registration = new Registration(() => {
      if (--this.#references > 0) return;
      broadcast.dispose();
      this.current = undefined;
    });
    return Object.assign(registration, { broadcast });
  }
}
