import { json, startFakeService } from "./fake-service";

const success = (result) => json({ status: "success", result });

/** paste.gg, after `api.md` and the API's routes in its own repository. */
export async function startFakePastegg() {
  const pastes = [];
  const summary = ({ files: _, ...metadata }) => metadata;

  const service = await startFakeService([
    [
      /^\/v1\/pastes$/,
      ({ query }) => success(pastes.slice(0, Math.min(Number(query.get("limit") ?? 5), 100)).map(summary)),
    ],
    [
      /^\/v1\/pastes\/(\w+)$/,
      ({ query }, id) => {
        const paste = pastes.find((each) => each.id === id);
        if (!paste?.files) return json({ status: "error", error: "missing_paste" }, 404);
        const files = paste.files.map(({ content, ...file }) =>
          query.get("full") === "true" ? { ...file, content } : file,
        );
        return success({ ...paste, files });
      },
    ],
  ]);

  return {
    ...service,
    settings: { PASTEGG_URL: `${service.url}/v1` },

    /** Text is served as it is and bytes as base64. With no files, the paste is deleted as soon as it is listed. */
    paste(contents?) {
      const id = `paste${pastes.length}`;
      const files =
        contents &&
        Object.entries(contents).map(([name, value], index) => ({
          id: `file${index}`,
          name,
          content:
            typeof value === "string"
              ? { format: "text", value }
              : { format: "base64", value: value.toString("base64") },
        }));
      pastes.unshift({ id, visibility: "public", created_at: new Date().toISOString(), files });
      return `${service.url}/p/anonymous/${id}`;
    },
  };
}
