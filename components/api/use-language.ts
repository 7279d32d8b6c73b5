import { useSyncExternalStore } from "react";
import { LANGUAGES, type Language } from "./snippets/languages";

const STORAGE_KEY = "hypedata:language";
const listeners = new Set<() => void>();
let chosen: Language | undefined;

function subscribe(listener: () => void): () => void {
  listeners.add(listener);
  return () => listeners.delete(listener);
}

function read(): Language {
  try {
    chosen ??= LANGUAGES.find((language) => language === localStorage.getItem(STORAGE_KEY));
  } catch {
    // A browser that blocks storage starts with curl each time.
  }
  return chosen ?? "curl";
}

function choose(language: Language): void {
  chosen = language;
  listeners.forEach((listener) => listener());
  try {
    localStorage.setItem(STORAGE_KEY, language);
  } catch {
    // The choice then lasts until the page is reloaded.
  }
}

/** The language of code snippets. It is one choice for every snippet, and this browser remembers it. */
export function useLanguage(): [Language, (language: Language) => void] {
  return [useSyncExternalStore(subscribe, read, (): Language => "curl"), choose];
}
