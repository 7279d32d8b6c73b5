import { unstable_rethrow } from "next/navigation";
import { toAppError } from "@/lib/base/errors/to-app-error";
import { requireMemberOf, type Member } from "./require-member";

export interface Download {
  filename: string;
  contentType: string;
  chunks: AsyncIterable<string | Uint8Array>;
}

/** Reads a chunk only when the browser has taken the last. A failure midway breaks the download off. */
function toStream(chunks: Download["chunks"]): ReadableStream<Uint8Array> {
  const iterator = chunks[Symbol.asyncIterator]();
  return new ReadableStream({
    async pull(controller) {
      const next = await iterator.next();
      if (next.done) controller.close();
      else controller.enqueue(Buffer.from(next.value));
    },
    async cancel() {
      await iterator.return?.();
    },
  });
}

/** Replies with a file, or with why not. It is no gate: `prepare` must check who is asking. */
export async function sendDownload(
  request: Request,
  prepare: (query: Record<string, string>) => Promise<Download>,
): Promise<Response> {
  try {
    const parameters = [...new URL(request.url).searchParams].filter(([, value]) => value);
    const { filename, contentType, chunks } = await prepare(Object.fromEntries(parameters));
    return new Response(toStream(chunks), {
      headers: {
        "content-type": contentType,
        "content-disposition": `attachment; filename="${filename.replace(/[^\w.-]+/g, "-")}"`,
        "cache-control": "no-store",
      },
    });
  } catch (error) {
    unstable_rethrow(error);
    const { message, status } = toAppError(error);
    return new Response(message, { status, headers: { "content-type": "text/plain; charset=utf-8" } });
  }
}

/**
 * The gate for a route handler that serves a file. The link's `workspace` and `mode` parameters say what it was
 * drawn for; `prepare` gets the other parameters that are not blank.
 */
export function serveDownload(
  request: Request,
  prepare: (member: Member, query: Record<string, string>) => Download | Promise<Download>,
): Promise<Response> {
  return sendDownload(request, async ({ workspace, mode, ...query }) =>
    prepare(await requireMemberOf({ workspace, mode }), query),
  );
}
