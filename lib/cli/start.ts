#!/usr/bin/env node
import { type Command, compiledCommand } from './compiled.js';

const command = compiledCommand(__dirname).runInThisContext() as Command;
command(require, __filename, (name) => import(name));
