import { useState, type ReactNode } from "react";
import { formatCount } from "@/components/format";
import { Field } from "@/components/forms/field";
import { Input, Select } from "@/components/forms/inputs";
import { useTimeZone } from "@/components/time/clock";
import { formatTime } from "@/components/time/format-time";
import type { Option } from "@/components/ui/segments";
import { readWallClock, toWallClock } from "./read-expiry";

const PRESET_DAYS = [7, 30, 90, 365];

function choicesWithin(maxDays?: number | null): Option[] {
  const presets = maxDays ? [...PRESET_DAYS.filter((days) => days < maxDays), maxDays] : PRESET_DAYS;
  return [
    ...(maxDays ? [] : [{ value: "never", label: "Never" }]),
    ...presets.map((days) => ({ value: String(days), label: `In ${formatCount(days, "day")}` })),
    { value: "date", label: "On a date…" },
  ];
}

interface ExpiryFieldProps {
  label: string;
  original: string | null;
  hint: ReactNode;
  /** Starts with nothing chosen. */
  mustChoose?: boolean;
  /** The longest lifetime that the workspace allows, which is then chosen to begin with. */
  maxDays?: number | null;
}

function describe(wallClock: string, zone: string, original: string | null): string {
  const reading = readWallClock(wallClock, zone, original);
  if ("problem" in reading) return `Time zone: ${zone}.`;
  const twice = reading.occursTwice ? " The clocks pass this time twice; this is the first." : "";
  return `That is ${formatTime(reading.iso, "UTC")} UTC.${twice}`;
}

export function ExpiryField({ label, original, hint, mustChoose, maxDays }: ExpiryFieldProps): ReactNode {
  // What was typed keeps its meaning, should the page be redrawn for another zone.
  const [zone] = useState(useTimeZone());
  const [choice, setChoice] = useState(mustChoose ? "" : original ? "date" : String(maxDays ?? "never"));
  const choices = choicesWithin(maxDays);
  const [wallClock, setWallClock] = useState(original ? toWallClock(original, zone) : "");
  return (
    <>
      <Field name="expiry" label={label} hint={hint}>
        <Select
          value={choice}
          options={mustChoose ? [{ value: "", label: "Choose…" }, ...choices] : choices}
          onChange={(event) => setChoice(event.target.value)}
        />
        <input type="hidden" name="expiry_zone" value={zone} />
      </Field>
      {choice === "date" && (
        <Field name="expires_at" label={`Date and time (${zone})`} hint={describe(wallClock, zone, original)}>
          <Input
            type="datetime-local"
            max="9999-12-31T23:59"
            defaultValue={wallClock}
            onChange={(event) => setWallClock(event.target.value)}
          />
        </Field>
      )}
    </>
  );
}
