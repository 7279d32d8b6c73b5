import { keySchema } from "@/lib/features/keys/key-view";
import { cancelRotation, cancelRotationSchema } from "@/lib/features/rotation/cancel-rotation";
import { getRotation, rotationSchema } from "@/lib/features/rotation/read-rotation";
import { keyedRoute, type Route } from "../route";

const keys = { scope: "admin", tag: "Keys" } as const;

export const rotationRoutes: Route[] = [
  keyedRoute({
    ...keys,
    method: "GET",
    path: "/v1/keys/:id/rotation",
    summary: "Follow a rotation",
    description:
      "Give the old key's id. Says which of its callers have moved, and whether it has gone quiet.",
    output: rotationSchema,
    handle: ({ actor, params }) => getRotation(actor, params.id),
  }),
  keyedRoute({
    ...keys,
    method: "POST",
    path: "/v1/keys/:id/cancel-rotation",
    summary: "Cancel a rotation",
    description:
      "Give the old key's id. It loses its deadline and is returned. The new key is revoked, unless a destination already holds it.",
    input: cancelRotationSchema,
    output: keySchema,
    handle: ({ actor, params, input }) => cancelRotation(actor, params.id, input),
  }),
];
