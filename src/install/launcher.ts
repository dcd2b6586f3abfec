import type { MachineKind } from "./runtime.ts";

/** An archive's `bin/tty9`. Left to the loader, the wrong machine would get a riddle. */
export function launcherScript({ system, glibc }: MachineKind): string {
  const glibcCheck = `
glibc=$(getconf GNU_LIBC_VERSION 2>/dev/null)
case $glibc in "glibc 2."*)
  minor=\${glibc#*.}
  [ "\${minor%%.*}" -ge ${glibc?.split(".")[1]} ] || refuse "needs glibc ${glibc}, and this machine has $glibc"
esac`;
  return `#!/bin/sh
# Starts tty9 with the Node that came with it. Links to this file work.
refuse() {
  echo "tty9: This copy $1. Make an archive with a Node that runs here." >&2
  exit 126
}
system=$(uname -sm 2>/dev/null)
[ "\${system:-${system}}" = "${system}" ] || refuse "is for ${system}, and this machine is $system"${glibc ? glibcCheck : ""}

self=$0
case $self in */*) ;; *) self=./$self; esac
while [ -L "$self" ]; do
  target=$(readlink "$self") || exit
  case $target in /*) self=$target ;; *) self=\${self%/*}/$target; esac
done
case $self in -*) self=./$self; esac
exec "\${self%/*}/../libexec/node" "\${self%/*}/tty9.cjs" "$@"
`;
}
