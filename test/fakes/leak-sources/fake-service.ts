import { createHash } from "node:crypto";
import { once } from "node:events";
import { createServer } from "node:http";
import { text } from "node:stream/consumers";

export const sha1 = (content) => createHash("sha1").update(content).digest("hex");
export const json = (value, status = 200, headers = {}) => ({
  status,
  headers: { "content-type": "application/json", ...headers },
  body: JSON.stringify(value),
});

export function pageOf(rows, query, defaultSize) {
  const size = Math.min(Number(query.get("per_page") ?? defaultSize), 100);
  const page = Number(query.get("page") ?? 1);
  return rows.slice((page - 1) * size, page * size);
}

/**
 * A loopback server for `routes`: pairs of a path pattern and a function from the request and the pattern's groups to
 * `{status, headers, body}`. A reply with `stallAfter` or `cutAfter` sends that many bytes and then hangs or hangs up.
 */
export async function startFakeService(routes, { guard = (_request) => undefined } = {}) {
  const requests = [];
  const faults = [];
  let beforeReply = () => undefined;

  function normalReply(request) {
    for (const [pattern, handle] of routes) {
      const match = pattern.exec(request.path);
      if (match) return guard(request) ?? handle(request, ...match.slice(1).map(decodeURIComponent));
    }
  }

  const server = createServer(async (incoming, response) => {
    const { pathname: path, searchParams: query } = new URL(incoming.url, "http://fake");
    const request = { path, query, headers: incoming.headers, body: await text(incoming), at: Date.now() };
    requests.push(request);
    await beforeReply();
    const fault = faults.find(
      ({ pattern, times }) => times > 0 && pattern.test(pattern.source.includes("=") ? incoming.url : path),
    );
    if (fault) fault.times--;
    const normal = (await normalReply(request)) ?? json({ message: "Not Found" }, 404);
    const overlay = typeof fault?.reply === "function" ? fault.reply(normal) : fault?.reply;
    const { status = 200, headers = {}, body = "", stallAfter, cutAfter } = { ...normal, ...overlay };
    response.writeHead(status, { ...headers, "content-length": Buffer.byteLength(body) });
    if (stallAfter === undefined && cutAfter === undefined) return response.end(body);
    response.write(Buffer.from(body).subarray(0, stallAfter ?? cutAfter), () => {
      if (cutAfter !== undefined) response.socket.end();
    });
  });
  await once(server.listen(0, "127.0.0.1"), "listening");

  return {
    url: `http://127.0.0.1:${server.address().port}`,
    requests,
    requestsTo: (pattern) => requests.filter(({ path }) => pattern.test(path)),
    /**
     * Overlays the reply to matching paths, `times` times. A pattern with `=` in it is matched against the query too.
     * `reply` may be a function of the normal reply.
     */
    fail: (pattern, reply, times = Infinity) => void faults.push({ pattern, reply, times }),
    beforeEachReply: (hook) => void (beforeReply = hook),
    recover: () => void faults.splice(0),
    async close() {
      server.closeAllConnections();
      await once(server.close(), "close");
    },
  };
}
