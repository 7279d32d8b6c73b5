import { once } from "node:events";
import { createServer } from "node:http";
import { text } from "node:stream/consumers";

export { json } from "../leak-sources/fake-service";

function signal() {
  let fire;
  return { fired: new Promise<void>((resolve) => (fire = resolve)), fire };
}

/**
 * A loopback server for `handle`, a function from a request to `{status, headers, body}`, with the faults that every
 * secret store has. A fault's pattern is matched against a request's `line`, such as "PUT /repos/…" or, for AWS, the action.
 */
export async function startFakeStore(handle) {
  const requests = [];
  const faults = [];

  const server = createServer(async (incoming, response) => {
    const { method, url, headers } = incoming;
    const path = url.split("?")[0];
    const line = String(headers["x-amz-target"] ?? `${method} ${path}`);
    const request = { method, url, path, line, headers, body: await text(incoming) };
    requests.push(request);
    const fault = faults.find(({ pattern, times }) => times > 0 && pattern.test(line));
    if (fault) fault.times--;
    const reply = await (fault ? fault.play(() => handle(request), request, response) : handle(request));
    if (reply) response.writeHead(reply.status, reply.headers).end(reply.body);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");

  /** `play` gets a function that waits until the test calls `release`. */
  function pause(pattern, play) {
    const [reached, released, done] = [signal(), signal(), signal()];
    const wait = () => (reached.fire(), released.fired);
    faults.push({
      pattern,
      times: 1,
      play: (apply, _request, response) => play(apply, wait, response).finally(done.fire),
    });
    return { reached: reached.fired, release: () => (released.fire(), done.fired) };
  }

  return {
    url: `http://127.0.0.1:${server.address().port}`,
    requests,
    requestsTo: (pattern) => requests.filter(({ line }) => pattern.test(line)),
    /** Answers with `reply`, or with what it makes of the request, and does nothing. */
    fail(pattern, reply, times = Infinity) {
      faults.push({
        pattern,
        times,
        play: (_apply, request) => (reply instanceof Function ? reply(request) : reply),
      });
    },
    /** Does what was asked, and hangs up without saying so. */
    loseReply(pattern) {
      faults.push({
        pattern,
        times: 1,
        play: async (apply, _request, response) => void (await apply(), response.destroy()),
      });
    },
    /** Keeps the next such request waiting before it takes effect. */
    holdRequest: (pattern) => pause(pattern, async (apply, wait) => (await wait(), apply())),
    /** Lets the next such request take effect, and keeps its reply waiting. */
    holdReply: (pattern) =>
      pause(pattern, async (apply, wait) => {
        const reply = await apply();
        await wait();
        return reply;
      }),
    /** A gateway gives up on the next such request, which still takes effect once released. */
    applyLate: (pattern) =>
      pause(pattern, async (apply, wait, response) => {
        response.writeHead(504).end("<h1>Gateway Timeout</h1>");
        await wait();
        await apply();
      }),
    recover: () => void faults.splice(0),
    async close() {
      server.closeAllConnections();
      await once(server.close(), "close");
    },
  };
}
