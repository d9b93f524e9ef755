import { closeServers } from './servers.js';

export const mochaHooks = { afterEach: closeServers };
