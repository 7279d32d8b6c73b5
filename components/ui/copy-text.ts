/** Says whether `text` reached the clipboard. */
export async function copyText(text: string): Promise<boolean> {
  try {
    await navigator.clipboard.writeText(text);
    return true;
  } catch {
    // Browsers offer navigator.clipboard only over HTTPS and on localhost. The older command works anywhere.
    let copied = false;
    const supply = (event: ClipboardEvent): void => {
      event.preventDefault();
      event.clipboardData?.setData("text/plain", text);
      copied = true;
    };
    document.addEventListener("copy", supply, { once: true });
    const allowed = document.execCommand("copy");
    document.removeEventListener("copy", supply);
    return allowed && copied;
  }
}

/** Selects `text` where it is shown nearest to `button`, and says whether it was found. */
export function selectShownText(button: Element, text: string): boolean {
  for (let around = button.parentElement; around; around = around.parentElement) {
    const shown = [...around.children].find((child) => child.textContent === text);
    if (!shown) continue;
    getSelection()?.selectAllChildren(shown);
    return true;
  }
  return false;
}
