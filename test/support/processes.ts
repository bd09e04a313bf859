import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';

/** The ids of a process's children that run `program`. */
export function childrenOf(parent: number | undefined, program: string): number[] {
  const query = `(Get-CimInstance Win32_Process -Filter "ParentProcessId=${parent} and Name='${program}.exe'").ProcessId`;
  const { stdout } =
    process.platform === 'win32'
      ? spawnSync('powershell', ['-NoProfile', '-Command', query], { encoding: 'utf8' })
      : spawnSync('pgrep', ['-P', String(parent), '-x', program], { encoding: 'utf8' });
  return (stdout.match(/\d+/g) ?? []).map(Number);
}

export function isAlive(pid: number): boolean {
  try {
    // In a container, an orphan that has ended may never be reaped.
    if (process.platform === 'linux') return !/\) [ZX] /.test(readFileSync(`/proc/${pid}/stat`, 'utf8'));
    return process.kill(pid, 0);
  } catch {
    return false;
  }
}
