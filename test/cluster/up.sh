#!/bin/bash
# Starts a cluster of three nodes in network, mount, PID, UTS, IPC and cgroup namespaces of its own, with no route out.
set -euo pipefail
source "$(dirname "$0")/env.sh"
"$scripts/check.sh"
! node_pid >/dev/null || die "The test cluster is already up. Stop it with: make cluster-down"

"$scripts/down.sh" # what a cluster that was killed left behind
rm -rf "$state"
mkdir -p "$state/log"

make_cgroups "soilfield-$$" >"$state/cgroups"
(
	join_cgroups <"$state/cgroups"
	exec setsid env -i PATH="$node_path" HOME="$state" SOILFIELD_CACHE="$SOILFIELD_CACHE" \
		unshare --net --mount --pid --uts --ipc --cgroup --fork --kill-child --mount-proc "$scripts/node.sh" 1
) </dev/null >"$state/log/node1.log" 2>&1 &
parent=$!

# The node gives up by itself when a step takes too long.
while kill -0 $parent 2>/dev/null; do
	[ -s "$state/init.pid" ] || pgrep -P $parent >"$state/init.pid" || true
	if [ -e "$state/ready" ]; then
		echo "The test cluster came up in $SECONDS s." >&2
		exit
	fi
	sleep 0.2
done
tail "$state"/log/node?.log >&2
"$scripts/down.sh"
die "The test cluster did not start. Its logs are in $state/log."
