# shellcheck shell=bash disable=SC2034
# Names that the test cluster's scripts share. Sourced, never run.

export SOILFIELD_CACHE=${SOILFIELD_CACHE:-${XDG_CACHE_HOME:-$HOME/.cache}/soilfield}
scripts=$(dirname "$(realpath "${BASH_SOURCE[0]}")")
cluster=$SOILFIELD_CACHE/cluster
state=$cluster/state
node_path=$cluster/bin:/usr/sbin:/usr/bin:/sbin:/bin

# The first node also runs the control plane, and the others run inside its namespaces.
node_numbers=(1 2 3)
# Only pods that tolerate this taint run on the others, so that a test can break them while other tests go on.
worker_taint=soilfield.test/breakable

# These addresses exist only in the nodes' own network namespaces. Node N is 10.244.0.N, and its pods are in 10.244.N.0/24.
network=10.244
cluster_range=$network.0.0/16
control_ip=$network.0.1
service_range=10.96.0.0/24
api_service_ip=10.96.0.1
# Not cluster.local, so that every test shows that nothing assumes it.
domain=cluster.test

die() {
	echo "$*" >&2
	exit 1
}

# make_cgroups NAME makes a child of this process's cgroup in every hierarchy, so that the limits above it still
# apply, and prints their paths.
make_cgroups() {
	local controller path hierarchy parent
	while IFS=: read -r _ controller path; do
		hierarchy=${controller#name=}
		parent=/sys/fs/cgroup/${hierarchy:-unified}${path%/}
		mkdir "$parent/$1"
		echo "$parent/$1"
		if [ "$hierarchy" = cpuset ]; then
			cat "$parent/cpuset.cpus" >"$parent/$1/cpuset.cpus"
			cat "$parent/cpuset.mems" >"$parent/$1/cpuset.mems"
		fi
	done </proc/self/cgroup
}

# join_cgroups moves this shell into the cgroups that its standard input lists.
join_cgroups() {
	local group
	while read -r group; do echo $BASHPID >"$group/cgroup.procs"; done
}

# node_pid prints the host's id of the first node's first process, and fails if the cluster is down.
node_pid() {
	local pid
	pid=$(cat "$state/init.pid" 2>/dev/null) && grep -qa node.sh "/proc/$pid/cmdline" 2>/dev/null && echo "$pid"
}
