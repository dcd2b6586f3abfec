import type { ChangeDesc, ChangeSpec, Text } from "@codemirror/state";
import { Emitter } from "../../base/emitter.ts";
import type { BufferChange, EditOptions, TextBuffer } from "../buffer.ts";
import type { UndoItem } from "../undo-manager.ts";
import { binary } from "./codecs.ts";
import { decodeFile, type Decoded } from "./decode.ts";
import { diffTexts } from "./diff.ts";
import { encodeFile } from "./encode.ts";
import { hasMixedLineEnds, mapFormat, NEW_FILE_FORMAT, type FileFormat } from "./format.ts";

/** What one step of the history did to the format: set it, or move its odd line breaks. */
interface Step {
  readonly item: UndoItem | undefined;
  changes?: ChangeDesc;
  format?: FileFormat;
}

/**
 * A buffer's text as a file's bytes. The format is worked out from the steps that are done, so
 * undo and redo bring back a conversion, or a deleted line's odd ending, with no work of their own.
 */
export class FileContent extends Emitter<{ format: void }> {
  #loaded = NEW_FILE_FORMAT;
  #steps: (Step | undefined)[] = [];
  /** Whether any format in the history has odd breaks. If not, edits need no following. */
  #mixed = false;
  #current: FileFormat | undefined;
  /** The format that the edit under way brings with it. */
  #incoming: FileFormat | undefined;
  #encoded: { text: Text; format: FileFormat; bytes: Buffer } | undefined;

  constructor(readonly buffer: TextBuffer) {
    super();
    buffer.on("change", (change) => this.#follow(change));
    buffer.undoManager.on("change", () => this.#dropLostSteps());
  }

  get format(): FileFormat {
    return (this.#current ??= this.#deriveFormat());
  }

  /** Replaces everything, history included. */
  load({ text, format }: Decoded): void {
    this.#startFrom(format);
    this.buffer.load(text);
    this.emit("format");
  }

  forgetHistory(): void {
    this.#startFrom(this.format);
    this.buffer.undoManager.reset();
  }

  /** Changes the text and the format in one step that can be undone. */
  edit(changes: ChangeSpec, format: FileFormat, options?: EditOptions): void {
    const { text, undoManager } = this.buffer;
    this.#incoming = format;
    this.buffer.edit(changes, options);
    this.#incoming = undefined;
    if (this.buffer.text === text) {
      const announce = (): void => this.#formatChanged();
      undoManager.add({ undo: announce, redo: announce });
      this.#record().format = format;
    }
    this.#mixed ||= hasMixedLineEnds(format);
    this.#formatChanged();
  }

  convert(format: Partial<FileFormat>): void {
    this.edit([], { ...this.format, ...format });
  }

  /** Becomes other content by the smallest edit. */
  replace({ text, format }: Decoded, options?: EditOptions): void {
    this.edit(diffTexts(this.buffer.text, text), format, options);
  }

  /** Throws `UnfitCharacterError`, as do the other members that deal in bytes. */
  encode(): Buffer[] {
    return encodeFile(this.buffer.text, this.format);
  }

  get byteLength(): number {
    return this.#isBinary ? this.buffer.text.length : this.#allBytes().length;
  }

  readBytes(from: number, to: number): Buffer {
    if (this.#isBinary) return binary.encode(this.buffer.text.sliceString(from, to));
    return this.#allBytes().subarray(from, to);
  }

  replaceBytes(from: number, to: number, bytes: Buffer, options?: EditOptions): void {
    if (this.#isBinary) {
      this.buffer.edit({ from, to, insert: binary.decode(bytes) }, options);
    } else {
      const old = this.#allBytes();
      const edited = Buffer.concat([old.subarray(0, from), bytes, old.subarray(to)]);
      if (!edited.equals(old)) this.replace(decodeFile(edited, this.format.codec), options);
    }
  }

  get #isBinary(): boolean {
    return this.format.codec === binary;
  }

  #allBytes(): Buffer {
    const { format } = this;
    const { text } = this.buffer;
    if (this.#encoded?.text !== text || this.#encoded.format !== format) {
      this.#encoded = { text, format, bytes: Buffer.concat(this.encode()) };
    }
    return this.#encoded.bytes;
  }

  #startFrom(format: FileFormat): void {
    this.#loaded = this.#current = format;
    this.#steps = [];
    this.#mixed = hasMixedLineEnds(format);
  }

  #follow({ changes, cause }: BufferChange): void {
    this.#encoded = undefined;
    if (cause === "load") {
      if (this.#steps.length > 0) this.#startFrom({ ...this.format, oddBreaks: {} });
    } else if (cause !== "edit") {
      if (this.#steps.length > 0) this.#formatChanged();
    } else if (this.#incoming) {
      this.#record().format = this.#incoming;
      this.#current = this.#incoming;
    } else if (this.#mixed) {
      const step = this.#record();
      if (step.format) step.format = mapFormat(step.format, changes);
      else step.changes = step.changes?.composeDesc(changes.desc) ?? changes.desc;
      this.#current = undefined;
    }
  }

  /** The entry for the newest step, which may have grown since it was last here. */
  #record(): Step {
    const { position, openItem: item } = this.buffer.undoManager;
    const known = this.#steps[position];
    return known && known.item === item ? known : (this.#steps[position] = { item });
  }

  /** A new step takes the place of all that could have been redone. */
  #dropLostSteps(): void {
    const { position, openItem } = this.buffer.undoManager;
    if (!openItem || this.#steps.length <= position) return;
    this.#steps.length = position + (this.#steps[position]?.item === openItem ? 1 : 0);
  }

  #formatChanged(): void {
    this.#current = undefined;
    this.emit("format");
  }

  #deriveFormat(): FileFormat {
    let format = this.#loaded;
    let since: ChangeDesc | undefined;
    for (const step of this.#steps.slice(0, this.buffer.undoManager.position + 1)) {
      if (step?.format) [format, since] = [step.format, undefined];
      else if (step?.changes) since = since?.composeDesc(step.changes) ?? step.changes;
    }
    return since && hasMixedLineEnds(format) ? mapFormat(format, since) : format;
  }
}
