import { once } from 'node:events';
import { connect, createServer, type Socket } from 'node:net';
import { freePort } from './process.js';

/** A proxy that speaks HTTP CONNECT and SOCKS5, notes the host that is asked for, and leads every tunnel to one port. */
export async function startTunnel(targetPort: number) {
  const hosts: string[] = [];
  const sockets: Socket[] = [];

  async function accept(client: Socket) {
    sockets.push(client.on('error', () => undefined));
    const [greeting] = await once(client, 'data');
    if (greeting[0] === 5) {
      client.write(Buffer.of(5, 0));
      const [request] = await once(client, 'data');
      hosts.push(request.subarray(5, -2).toString());
      client.write(Buffer.of(5, 0, 0, 1, 0, 0, 0, 0, 0, 0));
    } else {
      hosts.push(/^CONNECT (\S+):/.exec(String(greeting))![1].toLowerCase());
      client.write('HTTP/1.1 200 OK\r\n\r\n');
    }
    const target = connect(targetPort, '127.0.0.1').on('error', () => client.destroy());
    sockets.push(target);
    client.pipe(target).pipe(client);
  }

  const port = await freePort();
  const server = createServer((client) => void accept(client).catch(() => client.destroy()));
  await once(server.listen(port, '127.0.0.1'), 'listening');
  return {
    port,
    hosts,
    stop() {
      server.close();
      for (const socket of sockets) socket.destroy();
    },
  };
}
