export function listRunners(): Promise<number> {
  return Promise.reject(new Error("This command is not built yet."));
}
export function checkRunners(_paths: string[]): Promise<number> {
  return Promise.reject(new Error("This command is not built yet."));
}
