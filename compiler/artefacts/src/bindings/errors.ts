
/** The string that each number stands for, in a contract built with `--short-errors`. */
export const errors: Readonly<Record<string, string>> = {
  ENTRIES
};

/** The source's string for the value that a call failed with, such as `{ int: "3" }`; `undefined` if it has none. */
export function failureMessage(value: unknown): string | undefined {
  const node = value as { int?: string; string?: string } | null | undefined;
  return node?.int === undefined ? node?.string : errors[node.int];
}
