export type { Config } from './config.ts';
export type { Listener, Receiver, Subscription } from './emitter.ts';
export { type Plugin, type PluginFunction, SDK } from './sdk.ts';
export { type StorageApi, storagePlugin } from './storage.ts';
