import { z } from "zod";
import { leakSettings } from "@/lib/base/config/leaks";
import { anyRows, readableRows } from "../readable-rows";
import { ServiceClient } from "../service-client";
import type { LeakSource, Place } from "../source";
import { newPastes, type PasteCursor } from "./new-pastes";

const LIST_SIZE = 100;

const pasteList = z.object({ result: anyRows });
const listedPaste = z
  .object({ id: z.string().min(1), created_at: z.string().nullish().catch(null) })
  .transform(({ id, created_at }) => ({ key: id, publishedAt: created_at }));
const wholePaste = z.object({
  result: z.object({
    name: z.string().nullish(),
    description: z.string().nullish(),
    author: z.object({ username: z.string() }).nullish().catch(null),
    files: anyRows,
  }),
});
const file = z.object({
  name: z.string().nullish(),
  content: z.object({ format: z.string(), value: z.string() }),
});

function client(signal: AbortSignal): ServiceClient {
  // It states no limit, so it gets the pace that Pastebin asks for.
  const allowance = { name: "all", windows: [{ limit: 1, windowSeconds: 1 }] };
  return new ServiceClient({ name: "paste.gg", baseUrl: leakSettings().PASTEGG_URL, allowance }, signal);
}

async function newestPastes(signal: AbortSignal): Promise<unknown[]> {
  return (await client(signal).json("/pastes", pasteList, { query: { limit: LIST_SIZE } })).result;
}

/** The website is the API's host without its leading `api.`. */
function pasteLink(key: string, author = "anonymous"): string {
  const website = new URL(leakSettings().PASTEGG_URL).origin.replace("://api.", "://");
  return `${website}/p/${encodeURIComponent(author)}/${encodeURIComponent(key)}`;
}

export const pasteggSource: LeakSource<PasteCursor, z.output<typeof listedPaste>> = {
  name: "pastegg",
  everyMinute: true,

  async *poll(stored, context) {
    const listed = await readableRows(await newestPastes(context.signal), listedPaste, context);
    const { fresh, cursor } = newPastes(listed, stored, context);
    yield { cursor, items: fresh.map((target) => ({ ...target, label: target.key, target })) };
  },

  async scan({ key, publishedAt }, context) {
    const { result: paste } = await client(context.signal).json(
      `/pastes/${encodeURIComponent(key)}`,
      wholePaste,
      {
        query: { full: "true" },
      },
    );
    const place: Place = { title: `Paste ${key}`, url: pasteLink(key, paste.author?.username), publishedAt };
    await context.inspect(`${paste.name ?? ""}\n${paste.description ?? ""}`, place, { hasNoLines: true });
    for (const { name, content } of await readableRows(paste.files, file, context)) {
      // Every format but `text` is base64, of bytes that may be compressed.
      const bytes = content.format === "text" ? content.value : Buffer.from(content.value, "base64");
      await context.inspect(bytes, { ...place, path: name });
    }
  },

  async check(signal) {
    await newestPastes(signal);
  },
};
