export interface Finding {
  /** A `note` is worth knowing, but keeps no event away. */
  verdict: "ok" | "note" | "FAULT";
  text: string;
}

export const ok = (text: string): Finding => ({ verdict: "ok", text });
export const note = (text: string): Finding => ({ verdict: "note", text });
export const fault = (text: string): Finding => ({ verdict: "FAULT", text });
