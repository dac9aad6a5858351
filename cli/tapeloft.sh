#!/bin/sh
# An installed package's command. The machine's Node may be too old, so it only finds the one among the packages.
root=$(dirname "$(dirname "$(readlink -f "$0")")")
node=$(cd "$root" && node -p "try { require.resolve('node/bin/node') } catch { parseInt(process.versions.node) >= 24 ? process.execPath : '' }")
if [ -z "$node" ]; then
  echo 'Tapeloft needs Node 24, which npm was not allowed to install beside it. Install Tapeloft again with --allow-scripts=node.' >&2
  exit 1
fi
exec "$node" "$root/dist/cli.js" "$@"
