/** Whose work this is, for fair queueing, and how it is called off. */
export interface Caller {
  workspaceId: string;
  signal: AbortSignal;
}
