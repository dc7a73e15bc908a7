/** The parts that most pages never need. */
export interface Modules {
  widgets(): Promise<typeof import('../widgets/index.ts')>;
  push(): Promise<typeof import('../push/subscribe.ts')>;
}

export interface ModulesApi {
  modules: Modules;
}
