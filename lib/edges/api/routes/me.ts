import { ANY_SCOPE } from "@/lib/features/admission/admit";
import { ownKeySchema, readOwnKey } from "@/lib/features/keys/read-own-key";
import { keyedRoute, type Route } from "../route";

export const meRoute: Route = keyedRoute({
  method: "GET",
  path: "/v1/me",
  scope: ANY_SCOPE,
  tag: "Keys",
  summary: "Read the calling key and its limits",
  description: "Any key may call this, whatever its scopes.",
  output: ownKeySchema,
  handle: ({ actor }) => readOwnKey(actor),
});
