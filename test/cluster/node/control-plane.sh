# shellcheck shell=bash disable=SC2154
# Starts the control plane, and the other nodes. Sourced by the first node's node.sh.

cd "$state" || exit
source "$scripts/node/certificates.sh"

# Their mounts are copied now, while the first node has no pod whose volumes they would hold on to.
for n in "${node_numbers[@]:1}"; do
	unshare --mount "$scripts/worker.sh" "$n" >"log/node$n.log" 2>&1 &
done

start etcd --data-dir etcd --unsafe-no-fsync --listen-peer-urls http://127.0.0.1:2380 \
	--listen-client-urls http://127.0.0.1:2379 --advertise-client-urls http://127.0.0.1:2379
start kube-apiserver --etcd-servers http://127.0.0.1:2379 --advertise-address "$control_ip" --service-cluster-ip-range "$service_range" \
	--tls-cert-file pki/api.crt --tls-private-key-file pki/api.key --client-ca-file pki/ca.crt \
	--authorization-mode Node,RBAC --enable-admission-plugins NodeRestriction,OwnerReferencesPermissionEnforcement \
	--service-account-issuer "https://kubernetes.default.svc.$domain" \
	--service-account-key-file pki/accounts.pub --service-account-signing-key-file pki/accounts.key \
	--kubelet-client-certificate pki/admin.crt --kubelet-client-key pki/admin.key \
	--kubelet-certificate-authority pki/ca.crt --kubelet-preferred-address-types InternalIP
await kubectl get --raw /readyz

start kube-controller-manager --kubeconfig controllers.conf --leader-elect=false --secure-port 0 --kube-api-qps 100 --kube-api-burst 200 \
	--use-service-account-credentials --service-account-private-key-file pki/accounts.key --root-ca-file pki/ca.crt
start kube-scheduler --kubeconfig scheduler.conf --leader-elect=false --secure-port 0
render Corefile >Corefile
start coredns -conf Corefile
render storageclass.yaml | kubectl create --filename - >/dev/null
cd "$node" || exit
