import type { PrintedPlace } from "../build/parser.ts";

/** The memory that a bad access was in or near. */
export interface Block {
  /** The variable's name, where it is not from the heap. */
  readonly name?: string;
  readonly size?: number;
  /** Whether the access was before its start. */
  readonly before?: boolean;
}

/** What went wrong in a running program, whichever tool or signal told of it. */
export type Cause =
  | { readonly kind: "overrun" | "out-of-scope"; readonly block: Block }
  | { readonly kind: "bad-index"; readonly index: number; readonly length: number }
  | { readonly kind: "leak"; readonly bytes: number; readonly blocks: number }
  | { readonly kind: "stack-overflow"; readonly recursive: boolean }
  | {
      readonly kind: "assertion" | "exception" | "integer-overflow" | "other";
      readonly detail: string;
    }
  | {
      readonly kind:
        | "null-pointer"
        | "bad-pointer"
        | "read-only"
        | "use-after-free"
        | "double-free"
        | "bad-free"
        | "mismatched-free"
        | "damaged-heap"
        | "damaged-stack"
        | "uninitialised"
        | "division-by-zero"
        | "abort"
        | "illegal-instruction"
        | "cpu-limit"
        | "file-limit";
    };

export interface Frame {
  readonly functionName?: string;
  readonly place: PrintedPlace;
}

/** Stacks are innermost first, and include the libraries' frames. */
export interface Report {
  cause: Cause;
  readonly stack: Frame[];
  readonly related: { readonly label: string; readonly stack: Frame[] }[];
}

/** An address this low is a null pointer plus the offset of a member or an element. */
export function pointerFault(address: bigint | undefined): Cause {
  return { kind: address !== undefined && address < 0x1000n ? "null-pointer" : "bad-pointer" };
}
