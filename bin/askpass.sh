#!/bin/sh
# ssh runs this to ask for a password, or about a host's key. See src/workspace/ssh/askpass.ts.
exec "$TTY9_NODE" "$TTY9_SCRIPT" --agent askpass "$1"
