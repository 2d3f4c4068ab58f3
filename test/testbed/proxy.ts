import { once } from 'node:events';
import { connect, createServer, type Socket } from 'node:net';
import { freePort } from './process.js';

type Fault = 'none' | 'black hole' | 'cut replies' | 'refuse';

const PIECE_BYTES = 16_384;

interface Link {
  client: Socket;
  server: Socket;
  /** Bytes were lost, so nothing passes any more and nobody is told: the client has to notice by itself. */
  silent: boolean;
}

/** A TCP proxy to a loopback port that breaks connections on demand. Each fault lasts until `heal` or the next one. */
export async function startProxy(targetPort: number, options: { port?: number; host?: string } = {}) {
  const port = options.port ?? (await freePort());
  const links = new Set<Link>();
  let fault: Fault = 'none';
  let accepted = 0;
  let bytesPerSecond: number | undefined;
  let held: (() => void)[] | undefined;

  function forward(link: Link, from: Socket, to: Socket) {
    from.on('error', () => undefined);
    from.on('data', (chunk: Buffer) => {
      if (link.silent) return;
      if (held && to === link.client) {
        held.push(() => to.write(chunk));
      } else if (fault === 'cut replies' && to === link.client) {
        link.silent = true;
        to.end(chunk.subarray(0, Math.ceil(chunk.length / 2)));
      } else if (bytesPerSecond) {
        // What is over the piece goes back, to come again when the piece has taken its time.
        const piece = chunk.subarray(0, PIECE_BYTES);
        from.pause().unshift(chunk.subarray(piece.length));
        to.write(piece);
        setTimeout(() => from.resume(), (1000 * piece.length) / bytesPerSecond);
      } else if (!to.write(chunk)) {
        from.pause();
        to.once('drain', () => from.resume());
      }
    });
  }

  const listener = createServer({ noDelay: true }, (client) => {
    accepted++;
    if (fault === 'refuse') return void client.on('error', () => undefined).resetAndDestroy();
    const server = connect({ host: '127.0.0.1', port: targetPort, noDelay: true });
    const link = { client, server, silent: fault === 'black hole' };
    links.add(link);
    forward(link, client, server);
    forward(link, server, client);
    server.on('close', () => link.silent || client.end());
    client.on('close', () => {
      links.delete(link);
      server.resume().end();
    });
  });
  await once(listener.listen(port, options.host ?? '127.0.0.1'), 'listening');

  function reset() {
    for (const { client, server } of links) {
      if (client.writableEnded) client.destroy();
      else if (!client.destroyed) client.resetAndDestroy();
      server.destroy();
    }
  }

  return {
    port,
    /** How many connections have ever been made, and how many are open. */
    accepted: () => accepted,
    open: () => links.size,
    /** Swallows everything, both ways, and closes nothing. Connections caught in it stay silent after `heal`. */
    blackHole() {
      fault = 'black hole';
      for (const link of links) link.silent = true;
    },
    /** Lets requests through, then passes half of the server's next bytes on each connection and closes it. */
    cutReplies() {
      fault = 'cut replies';
    },
    /** Lets requests through, and keeps the server's replies back until `release`. */
    holdReplies() {
      const replies: (() => void)[] = (held = []);
      return {
        count: () => replies.length,
        release() {
          held = undefined;
          for (const send of replies.splice(0)) send();
        },
      };
    },
    /** Slows each direction of each connection down, for good. */
    throttle(rate: number) {
      bytesPerSecond = rate;
    },
    /** Resets every open connection, once. */
    reset,
    /** Resets every open connection and each new one. */
    refuse() {
      fault = 'refuse';
      reset();
    },
    heal() {
      fault = 'none';
    },
    async stop() {
      const closed = new Promise((resolve) => listener.close(resolve));
      reset();
      await closed;
    },
  };
}

export type FaultProxy = Awaited<ReturnType<typeof startProxy>>;
