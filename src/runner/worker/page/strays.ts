import { spy } from "../spy.js";

/** Calls `onStray` with each error that nothing caught, and with one for each attempt to leave the page. */
export function captureStrays(onStray: (thrown: unknown) => void): void {
  const errors = {
    error: ({ error, message }: ErrorEvent) => error ?? new Error(message),
    unhandledrejection: ({ reason }: PromiseRejectionEvent) => reason,
    // The runner cancels the navigation, so the page lives on.
    beforeunload: () => new Error("The code under test tried to leave the page."),
  };
  const listener = (event: Event): void => {
    // One that is not trusted was made up by the code under test.
    if (event.isTrusted) onStray(errors[event.type as keyof typeof errors](event as never));
  };
  const add = window.addEventListener.bind(window);
  const listen = (): void => {
    for (const type of Object.keys(errors)) add(type, listener);
  };
  listen();
  // Opening the document anew removes every listener.
  for (const name of ["open", "write", "writeln"] as const)
    Reflect.set(Document.prototype, name, spy(Document.prototype[name], listen));
}
