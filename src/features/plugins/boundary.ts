// Stands between a plugin and a service, so that a mistake fails inside the plugin that made it.
import { cached } from "../../base/async.ts";
import { messageOf } from "../../base/errors.ts";
import { isRecord } from "../../base/values.ts";
import { originalOf } from "./normal-view.ts";
import { listOf, normalized, type Shape } from "./shapes.ts";
import type { Signature, Signatures } from "./signature.ts";
import { listenersOf, SIGNATURES } from "./signatures.ts";
import { sparing } from "./status-items.ts";

type Method = (...args: unknown[]) => unknown;

/** A view of one of tty9's services whose methods check their arguments. */
export function guarded(name: string, service: unknown): unknown {
  if (!isRecord(service)) return service;
  const signatures = { ...listenersOf(name), ...SIGNATURES[name] };
  const members = new Map<string, unknown>();
  return new Proxy(service, {
    get(_, key): unknown {
      const member = service[key as string];
      const title = `${name}.${String(key)}`;
      if (SIGNATURES[title]) return cached(members, title, () => guarded(title, member));
      const signature = Object.hasOwn(signatures, key) && signatures[key as string];
      if (!signature || typeof member !== "function") return member;
      return cached(members, title, () =>
        checked(title, (member as Method).bind(service), signature),
      );
    },
  });
}

/** Gives an object's own methods their checks. */
export function guardInPlace(name: string, object: object, signatures: Signatures): void {
  for (const [key, signature] of Object.entries({ ...listenersOf(name), ...signatures })) {
    const method = Reflect.get(object, key) as Method | undefined;
    if (!method || !signature) continue;
    const value = checked(name ? `${name}.${key}` : key, method.bind(object), signature);
    Object.defineProperty(object, key, { value, writable: true, configurable: true });
  }
}

/** The same for fields, which are either the object's own or accessors of its class. */
export function guardSetters(name: string, object: object, shapes: Record<string, Shape>): void {
  for (const [key, shape] of Object.entries(shapes)) {
    const isOwn = Object.hasOwn(object, key);
    const holder = isOwn ? { [key]: Reflect.get(object, key) as unknown } : undefined;
    const source = holder ?? (Object.getPrototypeOf(object) as object);
    Object.defineProperty(object, key, {
      configurable: true,
      get: (): unknown => Reflect.get(source, key, holder ?? object),
      set(value) {
        shape(value, `${name}.${key}`);
        Reflect.set(source, key, value, holder ?? object);
      },
    });
  }
}

function checked(name: string, method: Method, signature: Signature): Method {
  const { takes, rejects, answers, lists = {}, gives } = signature;
  const parameters = Object.entries(takes);
  return (...args) => {
    try {
      parameters.forEach(([parameter, shape], at) => shape(args[at], `${name}: ${parameter}`));
    } catch (error) {
      if (rejects) return Promise.reject(error as Error);
      throw error;
    }
    const given = args;
    args = given.map((arg, at) =>
      Object(arg) === arg ? normalized(parameters[at]?.[1], arg) : arg,
    );
    const hasViews = args.some((arg, at) => !Object.is(arg, given[at]));
    for (const [key, shape] of Object.entries(answers ?? {})) {
      args[0] = replacing(args[0] as object, key, (own) => answering(own, key, shape));
    }
    for (const [key, item] of Object.entries(lists)) {
      const at = parameters.findIndex(([parameter]) => parameter === key);
      const check = (own: Method): Method => listing(own, key, item);
      if (at >= 0) args[at] = check(args[at] as Method);
      else args[0] = replacing(args[0] as object, key, check);
    }
    const result = method(...args);
    if (gives) guardInPlace("", result as object, gives);
    return hasViews && result instanceof Promise ? result.then(originalOf) : originalOf(result);
  };
}

/** A view of a plugin's object with one method wrapped, if it has that method. */
function replacing(object: object, key: string, wrap: (own: Method) => Method): object {
  if (typeof Reflect.get(object, key) !== "function") return object;
  const wrapped = wrap((...args) =>
    Reflect.apply(Reflect.get(object, key) as Method, object, args),
  );
  return new Proxy(Object.create(object) as object, {
    get(_, name): unknown {
      const member: unknown = name === key ? wrapped : Reflect.get(object, name);
      return typeof member === "function" ? member.bind(object) : member;
    },
  });
}

function answering(own: Method, key: string, shape: Shape): Method {
  const check = resultCheck(key, shape);
  return async (...args) => check(await own(...args));
}

function listing(own: Method, key: string, item: Shape): Method {
  const check = resultCheck(key, listOf(item));
  const ask: Method = (...args) => check(Array.from((own(...args) ?? []) as Iterable<unknown>));
  return sparing(ask, []);
}

function resultCheck(key: string, shape: Shape): (result: unknown) => unknown {
  // The plugin is no longer on the stack when it has answered. This trace leads to it.
  const origin = new Error();
  return (result) => {
    try {
      shape(result, `the result of ${key}`);
      return normalized(shape, result);
    } catch (error) {
      const stack = `${messageOf(error)}${origin.stack?.replace(/^.*/, "")}`;
      throw Object.assign(new TypeError(messageOf(error)), { stack });
    }
  };
}
