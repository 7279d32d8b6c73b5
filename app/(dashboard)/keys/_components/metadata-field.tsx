import { Plus, X } from "lucide-react";
import { useState, type ReactNode } from "react";
import { FieldGroup } from "@/components/forms/field";
import { Input } from "@/components/forms/inputs";
import { Button } from "@/components/ui/button";

const MAX_PAIRS = 20;

export function MetadataField({ metadata }: { metadata?: Record<string, string> | null }): ReactNode {
  const [rows, setRows] = useState(() =>
    Object.entries(metadata ?? {}).map(([name, value], id) => ({ id, name, value })),
  );
  const nextId = (rows.at(-1)?.id ?? 0) + 1;
  return (
    <FieldGroup
      name="metadata"
      label="Metadata"
      hint="Your own notes, such as a customer's id. Whoever holds the key can read them."
    >
      {rows.map(({ id, name, value }, index) => (
        <div key={id} className="grid grid-cols-[2fr_3fr_auto] gap-2">
          <Input
            name="metadata_name"
            aria-label={`Metadata field ${index + 1}`}
            placeholder="Field"
            defaultValue={name}
            autoFocus={!name}
          />
          <Input
            name="metadata_value"
            aria-label={`Metadata value ${index + 1}`}
            placeholder="Value"
            defaultValue={value}
          />
          <Button
            variant="ghost"
            size="icon"
            aria-label={`Remove metadata ${index + 1}`}
            onClick={() => setRows(rows.filter((row) => row.id !== id))}
          >
            <X />
          </Button>
        </div>
      ))}
      {rows.length < MAX_PAIRS && (
        <Button
          size="sm"
          className="justify-self-start"
          onClick={() => setRows([...rows, { id: nextId, name: "", value: "" }])}
        >
          <Plus />
          Add metadata
        </Button>
      )}
    </FieldGroup>
  );
}
