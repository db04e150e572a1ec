#!/bin/bash
# node.sh NUMBER: a node's first process. It starts Kubernetes, then waits. up.sh runs the first node's, and
# worker.sh those of the others, which find their disks as they left them if they have run before.
set -euo pipefail
source "$(dirname "$0")/env.sh"
[ $$ = 1 ] || die "node.sh must be the first process of a new PID namespace. Use up.sh."
number=$1 node=node$1 node_ip=$network.0.$1
mkdir -p "$state/$node/cni"
cd "$state/$node"
source "$scripts/node/isolate.sh"
export KUBECONFIG=$state/admin.conf

# render FILE prints a file of node/ with its @NAME@ places filled in.
render() {
	sed -e "s|@STATE@|$state|g; s|@NODE@|$node|g; s|@CONTROL_IP@|$control_ip|g; s|@DOMAIN@|$domain|g; s|@OPEN_FILES@|$(ulimit -Hn)|" \
		-e "s|@POD_NETWORK@|$network.$number|g; s|@CLUSTER_RANGE@|$cluster_range|g; s|@SERVICE_RANGE@|$service_range|g" "$scripts/node/$1"
}

start() { "$@" >>"$state/log/$node-$1.log" 2>&1 & }

await() {
	local deadline=$((SECONDS + 300))
	until "$@" >/dev/null 2>&1; do
		[ $SECONDS -lt $deadline ] || die "Timed out: $*"
		sleep 0.5
	done
}

# volumes COUNT prints the node's volumes. There is no provisioner, and a volume is never used twice, so there
# are enough for a whole test run.
volumes() {
	local i volume
	volume=$(render volume.yaml)
	for i in $(seq "$1"); do
		mkdir -p "volumes/$i"
		printf -- '---\n%s\n' "${volume//@NUMBER@/$i}"
	done
}

if [ "$number" = 1 ]; then
	volume_count=100 taints=
	source "$scripts/node/control-plane.sh"
else
	volume_count=20 taints=$worker_taint:NoSchedule
fi

for file in containerd.toml kubelet.yaml; do render $file >$file; done
render bridge.conflist >cni/bridge.conflist
start containerd --config containerd.toml
await test -S /run/containerd/containerd.sock
if [ ! -e installed ]; then
	for image in "$cluster"/images/*.tar; do ctr --namespace k8s.io images import "$image"; done
	await kubectl get --raw /readyz
	volumes $volume_count | kubectl create --filename - >/dev/null
	touch installed
fi
start kubelet --config kubelet.yaml --kubeconfig "$state/$node.conf" --node-ip "$node_ip" ${taints:+--register-with-taints "$taints"}
start kube-proxy --kubeconfig "$state/proxy.conf" --proxy-mode nftables --cluster-cidr "$cluster_range" --conntrack-max-per-core 0

if [ "$number" = 1 ]; then
	await kubectl wait --for condition=Ready "${node_numbers[@]/#/node/node}" --timeout 5s
	await kubectl get serviceaccount default
	touch "$state/ready"
fi

# As the first process, this shell also reaps the orphans of the containers.
while :; do
	sleep 3600 &
	wait $! || true
done
