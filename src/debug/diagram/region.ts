// Memory as the debugger reported it, before pointers are matched to what they point at.
import type { Frame } from "../data.ts";
import type { GdbVariable } from "../gdb/extensions.ts";

interface Extent {
  readonly address?: bigint;
  readonly size?: number;
}

/** A stack frame, or what one pointer leads to. */
export interface Region extends Extent {
  readonly id: string;
  readonly title: string;
  readonly note?: string;
  readonly items: readonly Item[];
  readonly pointerType?: string;
  readonly isLost?: boolean;
}

export interface Item extends Extent {
  readonly facts: GdbVariable;
  /** Where its `evaluateName` means it. */
  readonly frame: Frame;
  /** Fields or elements. */
  readonly children?: readonly Item[];
}

export function addressOf(hex: string | undefined): bigint | undefined {
  return hex !== undefined && /^0x[\da-f]+$/i.test(hex) ? BigInt(hex) : undefined;
}

export function contains({ address, size }: Extent, wanted: bigint | undefined): boolean {
  if (address === undefined || wanted === undefined) return false;
  return wanted >= address && wanted < address + BigInt(size ?? 1);
}

/**
 * The id of the region that a sound pointer starts. Where a debugger tells of no addresses, every
 * value with parts is an object elsewhere, and debugpy keeps an object's reference for its life.
 */
export function destinationOf(facts: GdbVariable): string | undefined {
  if (!facts.kind) return facts.variablesReference ? `#${facts.variablesReference}` : undefined;
  if (facts.kind !== "pointer" || facts.unreadable || facts.freed || facts.uninitialized) {
    return undefined;
  }
  const address = addressOf(facts.memoryReference);
  return address ? address.toString(16) : undefined;
}

export function isZero({ facts, children }: Item): boolean {
  return children ? children.every(isZero) : /^(0|NULL|false|)( |$)/.test(facts.value);
}
