/** The class of a {@link PolysectError}. `internal` is a bug in polysect, or a lack of memory. */
export type ErrorKind = "input" | "not-closed" | "invalid-result" | "format" | "internal";

/** Why a call has no result. Later calls are not affected. */
export class PolysectError extends Error {
  override name = "PolysectError";

  constructor(
    readonly kind: ErrorKind,
    message: string,
    /** The message without its advice to programmers. */
    readonly reason: string = message,
  ) {
    super(message);
  }
}
