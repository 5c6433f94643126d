/** The objects in a field from outside that should be a list of them, whatever it really holds. */
export function listOf<Entry>(field: readonly (Entry | null)[] | undefined): Entry[] {
  return Array.isArray(field) ? field.filter((entry) => entry && typeof entry === "object") : [];
}
