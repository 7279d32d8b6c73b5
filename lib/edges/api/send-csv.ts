import { Readable } from "node:stream";
import type { FastifyReply } from "fastify";
import { CSV_CONTENT_TYPE } from "@/lib/base/csv/csv-lines";

/** Streams `csvLines` as a download. `fileName` is ours, never a user's text. */
export function sendCsv(reply: FastifyReply, fileName: string, lines: AsyncIterable<string>): FastifyReply {
  return reply
    .type(CSV_CONTENT_TYPE)
    .header("content-disposition", `attachment; filename="${fileName}"`)
    .send(Readable.from(lines, { objectMode: false }));
}
