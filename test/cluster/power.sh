#!/bin/bash
# power.sh off|on NODE: cuts the power of node2 or node3, or boots it again from its disk. Run it through run.sh.
set -euo pipefail
source "$(dirname "$0")/env.sh"
[ $# = 2 ] && [ -n "${SOILFIELD_NODE_IP:-}" ] && [ -e "$state/$2/pid" ] || die "Usage: test/cluster/run.sh $0 off|on node2|node3"
cd "$state/$2"

case $1 in
off)
	[ ! -e off ] || exit 0
	touch off
	# The link goes first, so that no connection is closed in good order.
	ip link set "$2" down
	kill -9 "$(<pid)"
	while ip link show "$2" >/dev/null 2>&1; do sleep 0.1; done
	;;
on) rm -f off ;;
*) die "The power is either off or on, not $1." ;;
esac
