/** Sets a key and evicts the oldest one when the map is full. Nothing in an isolate grows freely. */
export function remember<Key, Value>(
  map: Map<Key, Value>,
  key: Key,
  value: Value,
  maxEntries = 500,
): Value {
  map.set(key, value);
  if (map.size > maxEntries) map.delete(map.keys().next().value as Key);
  return value;
}
