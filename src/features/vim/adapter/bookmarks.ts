import { MapMode, type ChangeDesc, type Text } from "@codemirror/state";
import { posOf, type Pos } from "./positions.ts";

export interface Bookmark {
  /** `null` once the text around it has been deleted. */
  find(): Pos | null;
  clear(): void;
}

interface Place {
  offset: number | null;
  readonly side: 1 | -1;
  readonly bookmark: WeakRef<Bookmark>;
}

/** Places that follow the text. The engine drops most without clearing them, so they are held weakly. */
export class Bookmarks {
  readonly #places = new Set<Place>();

  constructor(private readonly doc: () => Text) {}

  add(offset: number, side: 1 | -1): Bookmark {
    const bookmark: Bookmark = {
      find: () => (place.offset === null ? null : posOf(this.doc(), place.offset)),
      clear: () => void this.#places.delete(place),
    };
    const place: Place = { offset, side, bookmark: new WeakRef(bookmark) };
    this.#places.add(place);
    return bookmark;
  }

  map(changes: ChangeDesc): void {
    for (const place of this.#places) {
      const offset = Math.min(place.offset ?? 0, changes.length);
      place.offset = changes.mapPos(offset, place.side, MapMode.TrackDel);
      if (place.offset === null) this.#places.delete(place);
    }
  }

  /** Forgets those that nobody holds. Gives the means to put the rest back where they are now. */
  checkpoint(): () => void {
    for (const place of this.#places) if (!place.bookmark.deref()) this.#places.delete(place);
    const saved = [...this.#places].map((place) => ({ place, offset: place.offset }));
    return () => {
      for (const { place, offset } of saved) this.#places.add(Object.assign(place, { offset }));
    };
  }
}
