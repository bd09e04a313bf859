import { plainText } from '../contract/plain-text.js';
import type { Advice, Language } from '../text/language.js';
import { serviceProblems } from '../text/service-problems.js';

export type ServiceFault = keyof (typeof serviceProblems)['en'];

export class ServiceError extends Error {
  constructor(
    readonly fault: ServiceFault,
    readonly subject: string = '',
    readonly detail: string = '',
  ) {
    super(`${fault}: ${subject}`);
  }

  advice(lang: Language): Advice {
    return serviceProblems[lang][this.fault](plainText(this.subject), plainText(this.detail));
  }
}

/** Runs `work` on a file, and names that file if the system refuses. */
export function writing(path: string, work: () => void): void {
  try {
    work();
  } catch (error) {
    throw new ServiceError('unwritable', path, (error as NodeJS.ErrnoException).code);
  }
}
