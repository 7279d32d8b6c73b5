import { once } from "node:events";
import { createServer, type AddressInfo, type Socket } from "node:net";
import { pipeline } from "node:stream";
import type { AppError } from "@/lib/base/errors/app-error";
import { MEGABYTE, tooLarge } from "../limits/page-size";
import { openConnection } from "../proxies/open-connection";
import { connectionFailure } from "../target-failure";

const MAX_TRANSFER_BYTES = 100 * MEGABYTE;
const MAX_CONNECTIONS = 256;
const MAX_REMEMBERED_FAILURES = 1000;

// SOCKS5 (RFC 1928), of which Chromium uses one form: no authentication, then CONNECT with the host as text.
const NO_AUTHENTICATION = Buffer.from([5, 0]);
const CONNECT_BY_NAME = Buffer.from([5, 1, 0, 3]);
const GRANTED = Buffer.from([5, 0, 0, 1, 0, 0, 0, 0, 0, 0]);
const REFUSED = Buffer.from([5, 2, 0, 1, 0, 0, 0, 0, 0, 0]);

async function readBytes(socket: Socket, length: number): Promise<Buffer> {
  let bytes = Buffer.alloc(0);
  while (bytes.length < length) {
    const more = socket.read(Math.min(length - bytes.length, socket.readableLength)) as Buffer | null;
    if (more) bytes = Buffer.concat([bytes, more]);
    else await once(socket, "readable");
  }
  return bytes;
}

async function readDestination(client: Socket): Promise<{ host: string; port: number }> {
  await readBytes(client, (await readBytes(client, 2)).readUInt8(1));
  client.write(NO_AUTHENTICATION);
  const head = await readBytes(client, 5);
  if (!head.subarray(0, 4).equals(CONNECT_BY_NAME)) throw new Error("not a SOCKS5 CONNECT by name");
  const length = head.readUInt8(4);
  const rest = await readBytes(client, length + 2);
  return { host: rest.toString("latin1", 0, length), port: rest.readUInt16BE(length) };
}

/**
 * The only way out for one rendered page. Every connection of the page, its frames, workers and websockets is opened
 * here, past the same checks as a plain fetch. Request interception in the browser would miss several of those.
 */
export class GuardingProxy {
  /** Set once the page has moved more bytes than a render may. */
  overrun: AppError | undefined;
  private transferred = 0;
  private readonly clients = new Set<Socket>();
  private readonly failures = new Map<string, AppError>();
  private readonly server = createServer((client) => {
    this.clients.add(client);
    client.on("error", () => undefined).on("close", () => this.clients.delete(client));
    this.serve(client).catch(() => client.destroy());
  });

  constructor(private readonly upstreamProxy: string | null) {
    this.server.maxConnections = MAX_CONNECTIONS;
  }

  /** Returns the address to give the browser. */
  async listen(): Promise<string> {
    await once(this.server.listen(0, "127.0.0.1"), "listening");
    return `socks5://127.0.0.1:${(this.server.address() as AddressInfo).port}`;
  }

  /** Why no connection was made for `url`, which the browser is not told. */
  failureOf({ hostname, port, protocol }: URL): AppError | undefined {
    return this.failures.get(
      `${hostname.replace(/^\[|\]$/g, "")} ${port || (protocol === "https:" ? 443 : 80)}`,
    );
  }

  close(): void {
    this.server.close();
    for (const client of this.clients) client.destroy();
  }

  private async serve(client: Socket): Promise<void> {
    const { host, port } = await readDestination(client);
    let target: Socket;
    try {
      target = await openConnection(host, port, this.upstreamProxy);
    } catch (error) {
      if (this.failures.size < MAX_REMEMBERED_FAILURES)
        this.failures.set(`${host} ${port}`, connectionFailure(error));
      client.end(REFUSED);
      return;
    }
    if (client.destroyed) {
      target.destroy();
      return;
    }
    client.write(GRANTED);
    pipeline(client, target, client, () => target.destroy());
    for (const socket of [client, target]) socket.on("data", this.count);
  }

  private readonly count = (chunk: Buffer): void => {
    this.transferred += chunk.length;
    if (this.transferred <= MAX_TRANSFER_BYTES) return;
    this.overrun = tooLarge("What the page loads", MAX_TRANSFER_BYTES);
    this.close();
  };
}
