import { Registration } from "./disposable.ts";
import { reportFailure } from "./errors.ts";

export type Listener<Payload> = (payload: Payload) => unknown;

/** The listening half of an emitter. `Events` maps each event's name to its payload. */
export interface Listenable<Events> {
  on<Name extends keyof Events>(name: Name, listener: Listener<Events[Name]>): Registration;
  once<Name extends keyof Events>(name: Name, listener: Listener<Events[Name]>): Registration;
}

type PayloadArgument<Payload> = [Payload] extends [void] ? [] : [payload: Payload];

interface Subscription {
  readonly listener: Listener<never>;
  readonly once: boolean;
  readonly registration: Registration;
}

export class Emitter<Events> implements Listenable<Events> {
  // Lists are replaced, never changed, so that a listener may subscribe or leave during `emit`.
  readonly #subscriptions = new Map<keyof Events, readonly Subscription[]>();
  #sticky: Map<keyof Events, unknown> | undefined;

  on<Name extends keyof Events>(name: Name, listener: Listener<Events[Name]>): Registration {
    return this.#subscribe(name, listener, false);
  }

  once<Name extends keyof Events>(name: Name, listener: Listener<Events[Name]>): Registration {
    return this.#subscribe(name, listener, true);
  }

  off<Name extends keyof Events>(name: Name, listener: Listener<Events[Name]>): void {
    const subscriptions = this.#subscriptions.get(name);
    subscriptions?.find((each) => each.listener === listener)?.registration.dispose();
  }

  listenerCount(name: keyof Events): number {
    return this.#subscriptions.get(name)?.length ?? 0;
  }

  /**
   * Returns the last answer that is not `undefined`. A listener that throws is reported, and the
   * others still hear the event.
   */
  emit<Name extends keyof Events>(
    name: Name,
    ...[payload]: PayloadArgument<Events[Name]>
  ): unknown {
    let result: unknown;
    for (const subscription of this.#subscriptions.get(name) ?? []) {
      const answer = deliver(subscription, payload);
      if (answer !== undefined) result = answer;
    }
    return result;
  }

  /** Emits, and from then on replays the event at once to each late listener. */
  emitSticky<Name extends keyof Events>(
    name: Name,
    ...payload: PayloadArgument<Events[Name]>
  ): unknown {
    (this.#sticky ??= new Map()).set(name, payload[0]);
    return this.emit(name, ...payload);
  }

  #subscribe(name: keyof Events, listener: Listener<never>, once: boolean): Registration {
    const current = (): readonly Subscription[] => this.#subscriptions.get(name) ?? [];
    const registration = new Registration(() => {
      const others = current().filter((each) => each !== subscription);
      this.#subscriptions.set(name, others);
    });
    const subscription: Subscription = { listener, once, registration };
    this.#subscriptions.set(name, [...current(), subscription]);
    if (this.#sticky?.has(name)) deliver(subscription, this.#sticky.get(name));
    return registration;
  }
}

function deliver({ listener, once, registration }: Subscription, payload: unknown): unknown {
  if (once) registration.dispose();
  try {
    return listener(payload as never);
  } catch (error) {
    reportFailure(error);
    return undefined;
  }
}
