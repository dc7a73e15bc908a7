import { type Config, merge, type Values, valueAt } from './config.ts';
import { Emitter } from './emitter.ts';

/** What a plugin can do. `Api` is what it exposes, which `use` adds to the SDK's type. */
export interface Plugin<Api extends object = object> {
  /** Takes a namespace. Throws if another plugin has it. */
  ns(namespace: string): void;
  /** Fills in the configuration that the user left out. */
  defaults(values: Values): void;
  expose(api: Api): void;
  emit(topic: string, ...payload: unknown[]): void;
}

/** `Needs` is what the plugins registered before it must have exposed. */
export type PluginFunction<Api extends object = object, Needs = unknown> = (
  plugin: Plugin<Api>,
  instance: SDK & Needs,
  config: Config,
) => void;

export class SDK extends Emitter {
  readonly #plugins = new Set<unknown>();
  readonly #namespaces = new Set<string>();
  #defaults: Values = {};
  #values: object;
  #started?: Promise<void>;
  #isReady = false;

  readonly #config: Config = {
    get: <T>(path: string, fallback?: T) => {
      const value = valueAt(merge(this.#defaults, this.#values), path);
      return (value === undefined ? fallback : value) as T;
    },
  };

  constructor(values: object = {}) {
    super();
    this.#values = values;
  }

  /** Runs the plugin at once. Registering it again does nothing. */
  use<Api extends object = object>(
    register: (plugin: Plugin<Api>, instance: this, config: Config) => void,
  ): this & Api {
    const plugin: Plugin<Api> = {
      ns: (namespace) => {
        if (this.#namespaces.has(namespace)) throw new Error(`"${namespace}" is taken.`);
        this.#namespaces.add(namespace);
      },
      defaults: (values) => {
        this.#defaults = merge(values, this.#defaults);
      },
      expose: (api) => Object.assign(this, api),
      emit: (...event) => this.emit(...event),
    };

    if (!this.#plugins.has(register)) {
      this.#plugins.add(register);
      register(plugin, this, this.#config);
    }
    return this as this & Api;
  }

  /** Emits `sdk:init` and then `sdk:ready`. A later call only adds to the configuration. */
  init(values: object = {}): Promise<void> {
    this.#values = merge(this.#values, values);
    if (this.#started) return this.#started;

    const started = Promise.resolve().then(() => {
      this.#isReady = this.#started === started;
      if (this.#isReady) this.emit('sdk:ready');
    });
    this.#started = started;
    this.emit('sdk:init');
    return started;
  }

  isReady(): boolean {
    return this.#isReady;
  }

  /** Emits `sdk:destroy`, and drops every listener. */
  async destroy(): Promise<void> {
    this.#started = undefined;
    this.#isReady = false;
    this.emit('sdk:destroy');
    this.clear();
  }
}
