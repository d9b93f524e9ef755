import type { AssayError } from '../base/errors.js';

/** Reports make a link of each, so none may run a script. */
export function checkLinks(links: string[], fault: (message: string) => AssayError): void {
  const unsafe = links.find((link) => !/^https?:\/\/[^\s"<>]+$/i.test(link));
  if (unsafe) throw fault(`the link "${unsafe}" must be an http or https URL.`);
}
