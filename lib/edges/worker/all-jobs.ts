import { accountsJobs } from "./by-feature/accounts";
import { admissionJobs } from "./by-feature/admission";
import { batchesJobs } from "./by-feature/batches";
import { billingJobs } from "./by-feature/billing";
import { keysJobs } from "./by-feature/keys";
import { leaksJobs } from "./by-feature/leaks";
import { monitorsJobs } from "./by-feature/monitors";
import { notificationsJobs } from "./by-feature/notifications";
import { rotationJobs } from "./by-feature/rotation";
import { operatorJobs } from "./by-feature/operator";
import { usageJobs } from "./by-feature/usage";
import type { Job } from "./define-job";

export const ALL_JOBS: Job[] = [
  ...accountsJobs,
  ...admissionJobs,
  ...batchesJobs,
  ...billingJobs,
  ...keysJobs,
  ...leaksJobs,
  ...monitorsJobs,
  ...notificationsJobs,
  ...rotationJobs,
  ...operatorJobs,
  ...usageJobs,
];
