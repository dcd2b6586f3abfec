export function run(_options: { file: string; runner?: string; args: string[] }): Promise<number> {
  return Promise.reject(new Error("This command is not built yet."));
}
