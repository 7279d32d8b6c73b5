import type { DestinationKind } from "../kinds";
import { aws } from "./aws";
import { github } from "./github";
import type { Service } from "./service";
import { vault } from "./vault";
import { vercel } from "./vercel";

export const SERVICES: Record<DestinationKind, Service> = { vault, aws, github, vercel };
