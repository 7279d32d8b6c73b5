import type { Route } from "./route";
import { balanceRoutes } from "./routes/balance";
import { batchesRoutes } from "./routes/batches";
import { billingRoutes } from "./routes/billing";
import { dataRoutes } from "./routes/data";
import { keysRoutes } from "./routes/keys";
import { leaksRoutes } from "./routes/leaks";
import { meRoute } from "./routes/me";
import { openApiRoute } from "./routes/openapi";
import { rotationRoutes } from "./routes/rotation";
import { serviceRoutes } from "./routes/service";
import { teamRoutes } from "./routes/team";
import { usageRoutes } from "./routes/usage";

const DOCUMENTED_ROUTES: Route[] = [
  ...dataRoutes,
  ...batchesRoutes,
  ...keysRoutes,
  meRoute,
  ...rotationRoutes,
  ...teamRoutes,
  ...leaksRoutes,
  ...usageRoutes,
  ...balanceRoutes,
  ...billingRoutes,
  ...serviceRoutes,
];

export const ALL_ROUTES: Route[] = [...DOCUMENTED_ROUTES, openApiRoute(DOCUMENTED_ROUTES)];
