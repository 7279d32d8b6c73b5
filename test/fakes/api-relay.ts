import { once } from "node:events";
import { createServer, request as forward, type IncomingHttpHeaders, type ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";

/** A number of bytes, or a function that gives it once it finds the place in the body so far. */
type Limit = number | ((body: Buffer) => number | undefined);

/** Plays one request. `pass` sends it on to the API, and relays the reply's body up to `limit` before `then`. */
export type Fault = (response: ServerResponse, pass: (limit?: Limit, then?: () => void) => void) => void;

export const passOn: Fault = (_response, pass) => pass();
export const hangUp: Fault = (response) => response.destroy();

export function cutAfter(bytes: number): Fault {
  return (response, pass) => pass(bytes, () => response.socket.end());
}

/** Cuts one byte into `text`, where it first stands after `skip` bytes. */
export function cutInside(text: string, skip = 0): Fault {
  const find = (body: Buffer) => (body.includes(text, skip) ? body.indexOf(text, skip) + 1 : undefined);
  return (response, pass) => pass(find, () => response.socket.end());
}

/** The API answers, and none of its answer arrives. */
export const loseHeaders: Fault = (response, pass) => {
  response.flushHeaders = () => response.destroy();
  pass();
};

export function fallSilentAfter(bytes: number): Fault {
  return (_response, pass) => pass(bytes, () => {});
}

export function refuse(status: number, error?: object, headers = {}): Fault {
  return (response) =>
    response.writeHead(status, headers).end(error ? JSON.stringify({ error }) : "<h1>From a proxy</h1>");
}

/** Stands on loopback between a client and the API. Each request takes the next fault; the rest pass. */
export async function startRelay(apiUrl: string, ...faults: Fault[]) {
  const requests: { url: string; headers: IncomingHttpHeaders; at: number; closed: boolean }[] = [];
  const server = createServer((request, response) => {
    const { url, method, headers } = request;
    const seen = { url, headers, at: performance.now(), closed: false };
    requests.push(seen);
    response.once("close", () => (seen.closed = true));
    (faults.shift() ?? passOn)(response, (limit = Infinity, then) => {
      const onward = forward(apiUrl + url, { method, headers, agent: false }, (reply) => {
        response.writeHead(reply.statusCode, reply.headers).flushHeaders();
        let left = typeof limit === "number" ? limit : Infinity;
        let searched = Buffer.alloc(0);
        response.on("drain", () => reply.resume());
        reply.on("data", (chunk: Buffer) => {
          if (left < 0) return;
          if (typeof limit === "function") {
            const before = searched.length;
            searched = Buffer.concat([searched, chunk]);
            left = (limit(searched) ?? Infinity) - before;
          }
          const hasRoom = response.write(
            chunk.subarray(0, Math.min(left, chunk.length)),
            (left -= chunk.length) < 0 ? then : undefined,
          );
          if (!hasRoom) reply.pause();
        });
        reply.on("end", () => left >= 0 && response.end()).on("error", () => response.destroy());
      });
      response.once("close", () => onward.destroy());
      request.pipe(onward.on("error", () => response.destroy()));
    });
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  return {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}`,
    requests,
    close() {
      server.closeAllConnections();
      server.close();
    },
  };
}
