import type { Socket } from 'node:net';

const INTERIM_START = 'HTTP/1.1 100';
const LONGEST_INTERIM = 16_384;

/** For each watched socket: the bytes held back at the start of a reply; undefined once the reply proper has begun. */
const held = new WeakMap<Socket, Buffer | undefined>();

/** What may go on to the parser; null while it is too early to tell. */
function pastInterimReplies(socket: Socket, chunk: Buffer): Buffer | null {
  const before = held.get(socket);
  if (before === undefined) return chunk;
  let bytes = before.length ? Buffer.concat([before, chunk]) : chunk;
  while (INTERIM_START.startsWith(bytes.toString('latin1', 0, INTERIM_START.length).replace('/1.0', '/1.1'))) {
    const end = bytes.indexOf('\r\n\r\n');
    if (end < 0 && bytes.length > LONGEST_INTERIM) break;
    if (end < 0) {
      held.set(socket, bytes);
      return null;
    }
    bytes = bytes.subarray(end + 4);
  }
  held.set(socket, undefined);
  return bytes;
}

/**
 * HTTP lets a server send "100 Continue" unasked, but undici drops the connection on one.
 * Call this as each request is sent, and its parser never sees it.
 */
export function passOverContinue(socket: Socket): void {
  if (!held.has(socket)) {
    const read = socket.read.bind(socket);
    socket.read = (size) => {
      for (let chunk = read(size); chunk !== null; chunk = read(size)) {
        const rest = pastInterimReplies(socket, chunk);
        if (rest) return rest;
      }
      return null;
    };
  }
  held.set(socket, Buffer.alloc(0));
}
