import { useState, type ReactNode } from "react";
import { formatNumber } from "@/components/format";
import { Field } from "@/components/forms/field";
import { useFieldProblem } from "@/components/forms/form";
import { Textarea } from "@/components/forms/inputs";
import { usePreview } from "@/components/forms/use-preview";
import { readListAction, type ListField } from "@/lib/edges/dashboard/key-preview-actions";

const MAX_PREVIEWED = 6;

interface PastedListFieldProps {
  workspaceId: string;
  name: ListField;
  label: string;
  hint: string;
  /** What an empty list means. */
  placeholder: string;
  saved?: string[] | null;
}

function describe(entries: string[], whenEmpty: string): string {
  const more =
    entries.length > MAX_PREVIEWED ? ` and ${formatNumber(entries.length - MAX_PREVIEWED)} more` : "";
  return `Read as: ${entries.slice(0, MAX_PREVIEWED).join(", ") || whenEmpty.toLowerCase()}${more}`;
}

/** A list that is pasted in any shape. Under it stands what the server makes of the text, before anything is saved. */
export function PastedListField({
  workspaceId,
  name,
  label,
  hint,
  placeholder,
  saved,
}: PastedListFieldProps): ReactNode {
  const [typed, setTyped] = useState("");
  const read = usePreview(typed.trim() || null, (text) => readListAction(workspaceId, name, text));
  const shownAlready = useFieldProblem(name);
  const problem = read && !read.ok ? read.fields?.[name] : undefined;
  const preview = read?.ok ? (
    <span className="text-ink wrap-anywhere">{describe(read.value, placeholder)}</span>
  ) : (
    problem !== shownAlready && problem && <span className="text-warning wrap-anywhere">{problem}</span>
  );
  return (
    <Field name={name} label={label} hint={preview || hint}>
      <Textarea
        placeholder={placeholder}
        spellCheck={false}
        defaultValue={saved?.join("\n")}
        onChange={(event) => setTyped(event.target.value)}
        className="not-placeholder-shown:font-mono"
      />
    </Field>
  );
}
