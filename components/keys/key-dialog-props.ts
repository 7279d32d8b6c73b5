import type { KeyView } from "@/lib/features/keys/key-view";
import type { DialogProps } from "../ui/dialog";

export interface KeyDialogProps<Key = Pick<KeyView, "id" | "name">> extends Pick<
  DialogProps,
  "trigger" | "open" | "onOpenChange"
> {
  workspaceId: string;
  apiKey: Key;
}
