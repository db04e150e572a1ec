#!/bin/bash
# run.sh COMMAND...: runs a command on the first node, as the cluster's administrator, with kubectl, helm and this
# checkout's bin/ on its PATH.
set -euo pipefail
source "$(dirname "$0")/env.sh"
pid=$(node_pid) || die "The test cluster is not up. Start it with: make cluster-demo"

exec nsenter --target "$pid" --net --mount --pid --uts --ipc --wdns="$PWD" \
	env -i PATH="$(realpath -m "$scripts/../../bin"):$node_path" HOME="$state" SOILFIELD_CACHE="$SOILFIELD_CACHE" TERM="${TERM:-dumb}" ${NO_COLOR:+NO_COLOR=1} \
	GIT_CONFIG_GLOBAL="${GIT_CONFIG_GLOBAL:-$HOME/.gitconfig}" KUBECONFIG="$state/admin.conf" SOILFIELD_NODE_IP="$control_ip" "$@"
