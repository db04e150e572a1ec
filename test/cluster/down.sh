#!/bin/bash
# Stops the nodes, with every process in them, and removes their cgroups. The logs stay until the next start.
set -euo pipefail
source "$(dirname "$0")/env.sh"

if pid=$(node_pid); then kill -9 "$pid"; fi
[ -e "$state/cgroups" ] || exit 0
while read -r group; do
	for _ in $(seq 300); do
		[ -d "$group" ] || continue 2
		find "$group" -depth -type d -exec rmdir {} + 2>/dev/null || sleep 0.1
	done
	die "The cgroup $group is still in use."
done <"$state/cgroups"
rm -f "$state"/{cgroups,init.pid,ready}
