/**
 * Gives the milliseconds that this thread's work has cost since the call, at most. The clock overstates them on a busy
 * machine, and the process's CPU time does beside other busy threads.
 */
export function startStopwatch(): () => number {
  const [started, before] = [performance.now(), process.cpuUsage()];
  return () => {
    const { user, system } = process.cpuUsage(before);
    return Math.min(performance.now() - started, (user + system) / 1000);
  };
}
