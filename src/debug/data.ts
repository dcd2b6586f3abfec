// Cloud9's data objects: what the debugger hands to plugins. Lines and columns count from 0.

/**
 * The prototype of a kind of data object: accessors that read and write the object's `data`.
 * `properties` hold plain values, `sets` arrays of data objects, and `singles` one data object.
 */
export class Data {
  declare data: object;
  declare tagName: string;

  constructor(
    properties: readonly string[] = [],
    sets: readonly string[] = [],
    singles: readonly string[] = [],
  ) {
    for (const name of [...properties, ...sets, ...singles]) {
      Object.defineProperty(this, name, {
        configurable: true,
        get(this: Data): unknown {
          return Reflect.get(this.data, name);
        },
        set(this: Data, value: unknown): void {
          Reflect.set(this.data, name, value);
        },
      });
    }
  }

  get json(): object {
    return this.data;
  }

  set json(data: object) {
    this.data = data;
  }

  toJSON(): object {
    return this.data;
  }
}

/** A base class built the way a plugin builds its own, so that the two behave alike. */
function dataClass<Fields extends object>(
  tagName: string,
  ...accessors: (keyof Fields & string)[][]
): new (fields: Fields) => Data & Fields {
  class Base {
    readonly tagName = tagName;
    constructor(public data: object = {}) {}
  }
  Object.setPrototypeOf(Base.prototype, new Data(...accessors));
  return Base as never;
}

export interface VariableFields {
  name: string;
  value: string;
  type?: string;
  /** The type of the scope that it is in. */
  scope?: string;
  /** What the debugger knows its properties by. */
  ref?: number;
  /** Whether it has properties. */
  children?: boolean;
  /** `value` says why it could not be read. */
  error?: boolean;
  /** An expression that gives it. */
  expression?: string;
  /** How many elements it has, if it is an array. */
  length?: number;
  properties?: Variable[];
  prototype?: Variable;
  proto?: Variable;
  constructorFunction?: Variable;
}

export class Variable extends dataClass<VariableFields>(
  "variable",
  ["name", "value", "type", "scope", "ref", "children", "error", "expression", "length"],
  ["properties"],
  ["prototype", "proto", "constructorFunction"],
) {
  equals(other: Variable | undefined): boolean {
    return other !== undefined && this.name === other.name && this.ref === other.ref;
  }
}

export interface ScopeFields {
  id?: number;
  index: number;
  frameIndex: number;
  type: string;
  variables?: Variable[];
}

export class Scope extends dataClass<ScopeFields>(
  "scope",
  ["id", "index", "frameIndex", "type"],
  ["variables"],
) {
  equals(other: Scope | undefined): boolean {
    return this.index === other?.index && this.frameIndex === other.frameIndex;
  }
}

export interface FrameFields {
  id: number;
  /** 0 is the innermost call. */
  index: number;
  name: string;
  line: number;
  column: number;
  /** The file's name, for display. */
  script?: string;
  path?: string;
  sourceId?: string;
  thread?: number;
  /** Not the user's own code. */
  library?: boolean;
  /** Of the next instruction. */
  address?: string;
  variables?: Variable[];
  scopes?: Scope[];
}

export class Frame extends dataClass<FrameFields>(
  "frame",
  [
    ...(["id", "index", "name", "line", "column", "script", "path"] as const),
    ...(["sourceId", "thread", "library", "address"] as const),
  ],
  ["variables", "scopes"],
) {
  equals(other: Frame | undefined): boolean {
    return this.id === other?.id && this.thread === other.thread;
  }
}

export interface BreakpointFields {
  id?: number;
  path: string;
  line: number;
  column?: number;
  /** On unless `false`. */
  enabled?: boolean;
  condition?: string;
  /** How many hits to let pass before pausing. */
  ignoreCount?: number;
  /** Printed in place of pausing. Expressions in braces are replaced by their values. */
  logMessage?: string;
  /** A caption. */
  text?: string;
  /** Left out of the panel and the gutter. */
  hidden?: boolean;
  /** Known only to the debugger, and not saved. */
  serverOnly?: boolean;
  /** Where the running debugger put it. */
  actual?: { line: number; column?: number };
  /** Why the running debugger could not set it. */
  problem?: string;
}

export class Breakpoint extends dataClass<BreakpointFields>("breakpoint", [
  ...(["id", "path", "line", "column", "enabled", "condition", "ignoreCount"] as const),
  ...(["logMessage", "text", "hidden", "serverOnly", "actual", "problem"] as const),
]) {
  equals(other: Breakpoint | undefined): boolean {
    return this.path === other?.path && this.line === other.line;
  }
}

export interface SourceFields {
  id: string;
  name: string;
  path?: string;
  text?: string;
  /** Exists only inside the debugger. */
  debug?: boolean;
  lineOffset?: number;
  customSyntax?: string;
}

export class Source extends dataClass<SourceFields>("source", [
  ...(["id", "name", "path", "text", "debug", "lineOffset", "customSyntax"] as const),
]) {
  equals(other: Source | undefined): boolean {
    return this.id === other?.id;
  }
}
