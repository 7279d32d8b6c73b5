import { dropExpiredSignIns } from "@/lib/features/accounts/drop-expired";
import { resealAuthenticators } from "@/lib/features/accounts/two-step/authenticator";
import { storageSettings } from "@/lib/base/config/storage";
import { resealDestinations } from "@/lib/features/destinations/sealed-values";
import { resealChannels } from "@/lib/features/notifications/channels/channel-secrets";
import { scheduledJob, type Job } from "../define-job";

export const accountsJobs: Job[] = [
  scheduledJob({
    name: "prune-sign-ins",
    description: "Deletes expired sessions and sign-in links.",
    schedule: "17 3 * * *",
    lane: "upkeep",
    run: async () => ({ summary: `Deleted ${await dropExpiredSignIns()} expired sessions and links.` }),
  }),
  scheduledJob({
    name: "reseal",
    description: "After a change of AUTH_SECRET, encrypts every stored secret under the new one.",
    schedule: "27 3 * * *",
    lane: "upkeep",
    async run() {
      if (storageSettings().AUTH_SECRET_PREVIOUS.length === 0)
        return { summary: "AUTH_SECRET_PREVIOUS is not set, so there is nothing to do." };
      return {
        summary: `Channels resealed: ${await resealChannels()}. Two-step secrets resealed: ${await resealAuthenticators()}. Destinations resealed: ${await resealDestinations()}.`,
      };
    },
  }),
];
