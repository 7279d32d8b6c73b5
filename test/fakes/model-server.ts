import { json } from "node:stream/consumers";
import { startTargetSite } from "./target-site";

export const MODEL_NAME = "test-model";

const send = (response, status, body) =>
  response.writeHead(status, { "content-type": "application/json" }).end(JSON.stringify(body));

export const modelError =
  (status, message, more = {}) =>
  (response) =>
    send(response, status, {
      error: { message, type: "invalid_request_error", param: null, code: null, ...more },
    });

/** A chat completion. `content` other than text or null is sent as its JSON. */
export const completion =
  (content, { finish_reason = "stop", ...message } = {}) =>
  (response) =>
    send(response, 200, {
      id: "chatcmpl-1",
      object: "chat.completion",
      created: 1_700_000_000,
      model: MODEL_NAME,
      choices: [
        {
          index: 0,
          finish_reason,
          message: {
            role: "assistant",
            content: typeof content === "string" || content === null ? content : JSON.stringify(content),
            ...message,
          },
        },
      ],
      usage: { prompt_tokens: 1, completion_tokens: 1, total_tokens: 2 },
    });

/** Strict mode takes only objects that require all their properties and allow no others. */
function isStrict(schema) {
  if (schema.items) return isStrict(schema.items);
  if (!schema.properties) return true;
  const names = Object.keys(schema.properties);
  return (
    schema.additionalProperties === false &&
    names.every((name) => schema.required.includes(name) && isStrict(schema.properties[name]))
  );
}

/** An OpenAI-compatible server that runs no model: it checks the request as one would, then plays `reply`. */
export async function startModelServer(key: string) {
  const site = await startTargetSite();
  const server = { url: `${site.origin}/v1`, requests: [], reply: undefined, close: site.close };
  site.page(async (request, response) => {
    const body = (await json(request)) as Record<string, never>;
    server.requests.push(body);
    const { model, response_format: format } = body as {
      model?: string;
      response_format?: { json_schema?: { schema: object } };
    };
    if (request.headers.authorization !== `Bearer ${key}`)
      modelError(401, "Incorrect API key provided.")(response);
    else if (model !== MODEL_NAME) modelError(404, `The model ${model} does not exist.`)(response);
    else if (format?.json_schema && !isStrict(format.json_schema.schema))
      modelError(400, "Invalid schema.")(response);
    else server.reply(response, body);
  }, "/v1/chat/completions");
  return server;
}
