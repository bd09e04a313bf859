import { execa } from 'execa';
import { windowsProgram } from '../../game/system-program.js';

/** `asked`: the terminal was asked to copy, and terminals do not say whether they did. */
export type CopyResult = 'copied' | 'asked';

const PATIENCE_MS = 3000;

export async function copyText(text: string, stdout: NodeJS.WriteStream): Promise<CopyResult> {
  for (const [path, ...args] of clipboardPrograms(process.env)) {
    // xclip and wl-copy stay behind to serve the text, and would hold a pipe open.
    const options = { input: text, stdout: 'ignore', stderr: 'ignore', reject: false, timeout: PATIENCE_MS } as const;
    if (!(await execa(path, args, options)).failed) return 'copied';
  }
  stdout.write(`\x1b]52;c;${Buffer.from(text).toString('base64')}\x07`);
  return 'asked';
}

function clipboardPrograms(env: NodeJS.ProcessEnv): [path: string, ...args: string[]][] {
  // This computer's clipboard is not the one in front of the user.
  if (env.SSH_CONNECTION || env.SSH_TTY) return [];
  if (process.platform === 'win32') return [[windowsProgram('clip.exe')]];
  if (process.platform === 'darwin') return [['/usr/bin/pbcopy']];
  const programs: [string, ...string[]][] = [];
  if (env.WAYLAND_DISPLAY) programs.push(['/usr/bin/wl-copy']);
  if (env.DISPLAY) programs.push(['/usr/bin/xclip', '-selection', 'clipboard'], ['/usr/bin/xsel', '-ib']);
  return programs;
}
