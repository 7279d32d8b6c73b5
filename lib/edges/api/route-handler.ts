import { newRequestId, traceIdOf } from "@/lib/base/tracing/request-id";
import { AppError } from "@/lib/base/errors/app-error";
import { toAppError } from "@/lib/base/errors/to-app-error";
import { errorReply } from "./error-reply";

/** For a Next.js route handler: the value as JSON, or whatever was thrown in the API's error format. */
export async function answerJson(work: () => Promise<unknown>): Promise<Response> {
  try {
    return Response.json(await work());
  } catch (thrown) {
    const traceId = traceIdOf(newRequestId());
    const { body, ...init } = errorReply(toAppError(thrown, traceId), traceId);
    return Response.json(body, init);
  }
}

/** The body exactly as it was sent, which a signature needs. */
export async function readRawBody(request: Request, maxBytes: number): Promise<Buffer> {
  const chunks: Uint8Array[] = [];
  let size = 0;
  for await (const chunk of (request.body ?? []) as AsyncIterable<Uint8Array>) {
    size += chunk.length;
    if (size > maxBytes)
      throw new AppError("payload_too_large", `The body is larger than ${maxBytes} bytes.`);
    chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}
