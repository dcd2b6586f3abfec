// A plugin's own objects are never written to. Where one has loose values, tty9 reads it through a view.

const originals = new WeakMap<object, object>();

/** `object`, with each field as `normalize` gives it. Writes, and later changes, go through. */
export function normalView(
  object: object,
  normalize: (key: string | symbol, value: unknown) => unknown,
): object {
  function get(key: string | symbol): unknown {
    const member: unknown = Reflect.get(object, key);
    // A method of a class may use private fields, which the view does not have.
    const isMethod = typeof member === "function" && !Object.hasOwn(object, key);
    return isMethod ? member.bind(object) : normalize(key, member);
  }
  // A proxy may not differ from a frozen target, so its target is an empty object.
  const view = new Proxy(Object.create(Reflect.getPrototypeOf(object)) as object, {
    get: (_, key) => get(key),
    set: (_, key, value) => Reflect.set(object, key, value),
    has: (_, key) => key in object,
    ownKeys: () => Reflect.ownKeys(object),
    getOwnPropertyDescriptor(_, key) {
      const own = Reflect.getOwnPropertyDescriptor(object, key);
      const { enumerable } = own ?? {};
      return own && { value: get(key), enumerable, writable: true, configurable: true };
    },
  });
  originals.set(view, object);
  return view;
}

/** A plugin gets its own object back, so that it can compare it. */
export function originalOf(value: unknown): unknown {
  return originals.get(value as object) ?? value;
}
