import path from "node:path";
import { Widget } from "../../../widgets/widget.ts";
import { addTo, type Registration } from "../../base/disposable.ts";
import { Emitter } from "../../base/emitter.ts";
import type { Editor, Editors, EditorSession, EditorType } from "./api.ts";

/** The text editor keeps the name that Cloud9's plugins know it by. */
export const TEXT_EDITOR = "ace";
export const BINARY_EDITOR = "hex";

export class EditorRegistry
  extends Emitter<{ register: EditorType; unregister: EditorType }>
  implements Editors
{
  readonly types: EditorType[] = [];

  register<Session extends EditorSession>(type: EditorType<Session>): Registration {
    if (this.find(type.type)) throw new Error(`There is already an editor of type ${type.type}.`);
    const registration = addTo<EditorType>(this.types, type);
    registration.whenDisposed(() => this.emit("unregister", type));
    this.emit("register", type);
    return registration;
  }

  find(name: string): EditorType | undefined {
    return this.types.find(({ type }) => type === name);
  }

  findEditorByFilename(name: string): string {
    const extension = path.extname(name).slice(1).toLowerCase();
    return (
      this.types.findLast(({ extensions }) => extensions?.includes(extension))?.type ?? TEXT_EDITOR
    );
  }
}

/** The editor for a type whose sessions bring their own widgets. */
export class SessionWidgetEditor implements Editor {
  readonly widget = new Widget();

  show(session: EditorSession | undefined): void {
    this.widget.setChildren(session?.widget ? [session.widget] : []);
  }
}
