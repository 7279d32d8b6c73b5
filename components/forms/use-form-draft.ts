import { useEffect, useState, type RefObject } from "react";

/** What the form around `inside` would submit now. Null until the person has done something in it. */
export function useFormDraft(inside: RefObject<HTMLElement | null>): FormData | null {
  const [draft, setDraft] = useState<FormData | null>(null);
  useEffect(() => {
    const form = inside.current?.closest("form");
    if (!form) return;
    const listening = new AbortController();
    // After React has handled the event, since a click on a button can change other controls.
    const read = (): void => void setTimeout(() => setDraft(new FormData(form)));
    for (const event of ["input", "change", "click"])
      form.addEventListener(event, read, { signal: listening.signal });
    return () => listening.abort();
  }, [inside]);
  return draft;
}
