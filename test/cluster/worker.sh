#!/bin/bash
# worker.sh NUMBER: runs a further node in namespaces of its own, whenever power.sh has not switched it off.
# Only the first node runs it, in a new mount namespace.
set -euo pipefail
source "$(dirname "$0")/env.sh"
number=$1 node=node$1
mkdir "$state/$node"
cd "$state/$node"
mount -t tmpfs tmpfs /run
make_cgroups "$node" >cgroups

while :; do
	ip netns add "$node"
	ip link add "$node" master lan up type veth peer name lan address "02:00:0a:f4:00:0$number" netns "$node"
	(
		join_cgroups <cgroups
		exec nsenter --net="/run/netns/$node" unshare --mount --pid --uts --ipc --cgroup --fork --kill-child --mount-proc "$scripts/node.sh" "$number"
	) &
	echo $! >pid
	wait $! || true
	[ -e off ] || die "$node stopped by itself."
	ip link delete "$node"
	ip netns delete "$node"
	while [ -e off ]; do sleep 0.5; done
done
