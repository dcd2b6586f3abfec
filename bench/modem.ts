import { quote } from "shell-quote";
import { slowRelay } from "../test/support/slow-link.ts";
import { HAS_SSHD, startSshd } from "../test/support/sshd.ts";

/** Gives a function that runs a command in a lab, over ssh and a modem. */
export async function dialUp(scope) {
  if (!HAS_SSHD) throw new Error("It needs ssh and sshd.");
  const sshd = await startSshd();
  scope.teardown(() => sshd.stop());
  const relay = await slowRelay(sshd.link.port);
  scope.teardown(() => relay.close());
  const ssh = [
    ...sshd.sshCommand().split(" "),
    ...["-o", `HostKeyAlias=[127.0.0.1]:${sshd.link.port}`],
    ...["-t", "-p", String(relay.port), "127.0.0.1"],
  ];
  return (lab, command) => {
    const { cwd, env } = lab.place;
    const variables = Object.entries(env).map(([name, value]) => `${name}=${value}`);
    return lab.start([...ssh, `cd ${quote([cwd])} && ${quote(["env", ...variables, ...command])}`]);
  };
}
